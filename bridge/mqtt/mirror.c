#include "mirror.h"

#include "site/device.h"
#include "site/recall.h"

#include <stdlib.h>
#include <string.h>

static void empty(struct retained *retained)
{
    cJSON_Delete(retained->info);
    free(retained->entities);
    free(retained->state);
    *retained = (struct retained){0};
}

void mirror_free(struct mirror *mirror)
{
    for (size_t i = 0; i < mirror->count; i++) {
        empty(&mirror->devices[i]);
    }
    free(mirror->devices);
}

struct retained *mirror_of(struct mirror *mirror, const struct device *device)
{
    size_t count = mirror->site->device_count;
    if (mirror->count < count) {
        mirror->devices = memory_resize(mirror->devices, count * sizeof *mirror->devices);
        memset(mirror->devices + mirror->count, 0,
               (count - mirror->count) * sizeof *mirror->devices);
        mirror->count = count;
    }
    return &mirror->devices[device->index];
}

void mirror_clear(struct mirror *mirror, const struct device *device)
{
    empty(mirror_of(mirror, device));
}

/* These become parts of topics, so only plain words are kept. */
static char *sound_entities(const cJSON *entities)
{
    cJSON *sound = cJSON_CreateObject();
    const cJSON *entity = NULL;
    cJSON_ArrayForEach (entity, entities) {
        if (cJSON_IsString(entity) && config_is_name(entity->valuestring) &&
            text_is_word(entity->string, "-_") && strlen(entity->string) < 256) {
            cJSON_AddStringToObject(sound, entity->string, entity->valuestring);
        }
    }
    return json_finish(sound);
}

static void take_info(struct retained *retained, const struct device *device, cJSON *info)
{
    const cJSON *entities = cJSON_GetObjectItemCaseSensitive(info, "entities");
    if (cJSON_IsObject(entities)) {
        free(retained->entities);
        retained->entities = sound_entities(entities);
    }
    recall_info(device, info);
    cJSON_DeleteItemFromObject(info, "properties"); /* most of its size */
    cJSON_Delete(retained->info);
    retained->info = cJSON_Duplicate(info, true);
}

static void take_state(struct retained *retained, const struct device *device, cJSON *state)
{
    if (device_model(device)) {
        retained->state_outdated |= !recall_state(device, retained->info, state);
        return;
    }
    cJSON_DeleteItemFromObjectCaseSensitive(state, "power");
    cJSON_AddNullToObject(state, "power");
    free(retained->state);
    retained->state = cJSON_PrintUnformatted(state);
}

void mirror_recall(struct mirror *mirror, const char *topic, const char *payload, size_t length)
{
    const char *leaf = strrchr(topic, '/');
    if (!leaf) {
        return;
    }
    char path[128];
    struct error ignored;
    text_format(path, sizeof path, "%.*s", (int)(leaf - topic), topic);
    bool online = text_equals_bytes("online", payload, length);
    bool is_status =
        strcmp(leaf, "/status") == 0 && (online || text_equals_bytes("offline", payload, length));
    cJSON *document = is_status ? NULL : json_parse(payload, length, &ignored);
    const struct device *device =
        is_status || cJSON_IsObject(document) ? recall_device(mirror->site, path) : NULL;
    if (device && is_status) {
        mirror_of(mirror, device)->says_online = online;
    } else if (device && strcmp(leaf, "/info") == 0) {
        take_info(mirror_of(mirror, device), device, document);
    } else if (device && strcmp(leaf, "/state") == 0 && device->kind != DEVICE_CHAIN) {
        take_state(mirror_of(mirror, device), device, document);
    }
    cJSON_Delete(document);
}

void mirror_release_info(struct mirror *mirror)
{
    for (size_t i = 0; i < mirror->count; i++) {
        cJSON_Delete(mirror->devices[i].info);
        mirror->devices[i].info = NULL;
    }
}
