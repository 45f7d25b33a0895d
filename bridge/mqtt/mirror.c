#include "mirror.h"

#include "site/device.h"
#include "site/recall.h"

#include <stdlib.h>
#include <string.h>

/* Anyone may have filled those topics. The largest site that can be configured needs half this. */
#define MAX_RECALLED_BYTES ((size_t)48 * 1024 * 1024)

static void empty(struct retained *retained)
{
    free(retained->waiting_info);
    free(retained->waiting_state);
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
    struct retained *retained = mirror_of(mirror, device);
    char *entities = retained->entities;
    retained->entities = NULL;
    empty(retained);
    retained->entities = entities;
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

/* Takes over `text`, which replaces `*place` if there is room. */
static void keep(struct mirror *mirror, char **place, char *text)
{
    mirror->recalled_bytes += strlen(text);
    if (mirror->recalled_bytes > MAX_RECALLED_BYTES) {
        free(text);
        return;
    }
    free(*place);
    *place = text;
}

static void make_null(cJSON *state, const char *key)
{
    cJSON_DeleteItemFromObjectCaseSensitive(state, key);
    cJSON_AddNullToObject(state, key);
}

static void hand_on_state(struct mirror *mirror, const struct device *device)
{
    struct retained *retained = mirror_of(mirror, device);
    cJSON *info = cJSON_Parse(retained->waiting_info);
    cJSON *state = cJSON_Parse(retained->waiting_state);
    if (state && device_model(device)) {
        /* Once announced, the broker holds our own state. */
        retained->state_outdated |= !recall_state(device, info, state) && !retained->announced;
    } else if (state) {
        make_null(state, "power");
        if (cJSON_HasObjectItem(state, "phase")) {
            make_null(state, "phase");
        }
        keep(mirror, &retained->state, cJSON_PrintUnformatted(state));
    }
    cJSON_Delete(info);
    cJSON_Delete(state);
    if (mirror_has_recalled(mirror, device)) {
        free(retained->waiting_info);
        free(retained->waiting_state);
        retained->waiting_info = retained->waiting_state = NULL;
    }
}

static void take_info(struct mirror *mirror, const struct device *device, cJSON *info)
{
    struct retained *retained = mirror_of(mirror, device);
    const cJSON *entities = cJSON_GetObjectItemCaseSensitive(info, "entities");
    if (cJSON_IsObject(entities)) {
        keep(mirror, &retained->entities, sound_entities(entities));
    }
    recall_info(device, info);
    cJSON_DeleteItemFromObject(info, "properties"); /* these two are most of its size */
    cJSON_DeleteItemFromObject(info, "entities");
    keep(mirror, &retained->waiting_info, cJSON_PrintUnformatted(info));
}

enum leaf {
    LEAF_INFO,
    LEAF_STATE,
    LEAF_STATUS,
    LEAF_OTHER,
};

static enum leaf leaf_of(const char *topic)
{
    static const char *const names[] = {"/info", "/state", "/status"};
    const char *slash = strrchr(topic, '/');
    for (enum leaf leaf = 0; slash && leaf < LEAF_OTHER; leaf++) {
        if (strcmp(slash, names[leaf]) == 0) {
            return leaf;
        }
    }
    return LEAF_OTHER;
}

bool mirror_has_topic(const char *topic)
{
    return leaf_of(topic) != LEAF_OTHER;
}

static bool take_status(struct retained *retained, bool online)
{
    if (retained->has_status) {
        return false;
    }
    retained->has_status = true;
    retained->says_online = online;
    return true;
}

static bool take_document(struct mirror *mirror, const struct device *device, enum leaf leaf,
                          cJSON *document)
{
    struct retained *retained = mirror_of(mirror, device);
    bool *has_come = leaf == LEAF_INFO ? &retained->has_info : &retained->has_state;
    if (*has_come || device->kind == DEVICE_CHAIN) {
        return false;
    }
    *has_come = true;
    if (leaf == LEAF_INFO) {
        take_info(mirror, device, document);
    } else {
        keep(mirror, &retained->waiting_state, cJSON_PrintUnformatted(document));
    }
    if (retained->has_state && (retained->has_info || mirror->impatient)) {
        hand_on_state(mirror, device);
    }
    retained->owed |= retained->announced;
    return true;
}

bool mirror_recall(struct mirror *mirror, const char *topic, const char *payload, size_t length)
{
    enum leaf leaf = leaf_of(topic);
    if (leaf == LEAF_OTHER) {
        return false;
    }
    char path[128];
    struct error ignored;
    text_format(path, sizeof path, "%.*s", (int)(strrchr(topic, '/') - topic), topic);
    bool online = text_equals_bytes("online", payload, length);
    cJSON *document = leaf == LEAF_STATUS ? NULL : json_parse(payload, length, &ignored);
    bool sound = leaf == LEAF_STATUS ? online || text_equals_bytes("offline", payload, length)
                                     : cJSON_IsObject(document);
    const struct device *device = sound ? recall_device(mirror->site, path) : NULL;
    bool news = device && (leaf == LEAF_STATUS ? take_status(mirror_of(mirror, device), online)
                                               : take_document(mirror, device, leaf, document));
    cJSON_Delete(document);
    return news;
}

bool mirror_has_recalled(struct mirror *mirror, const struct device *device)
{
    const struct retained *retained = mirror_of(mirror, device);
    return retained->has_info && retained->has_state;
}

void mirror_stop_waiting(struct mirror *mirror)
{
    mirror->impatient = true;
    FOR_EACH_DEVICE (device, mirror->site) {
        if (mirror_of(mirror, device)->waiting_state) {
            hand_on_state(mirror, device);
        }
    }
}
