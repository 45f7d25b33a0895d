#include "retained_cache.h"

#include "site/device.h"
#include "site/restore.h"
#include "site/topic.h"

#include <stdlib.h>
#include <string.h>

/* Anyone may have filled those topics. The largest site that can be configured needs half this. */
#define MAX_RECALLED_BYTES ((size_t)48 * 1024 * 1024)

static void empty(struct retained *retained)
{
    free(retained->waiting_info);
    free(retained->waiting_state);
    free(retained->entities);
    free(retained->properties);
    *retained = (struct retained){0};
}

void mirror_free(struct mirror *mirror)
{
    for (size_t i = 0; i < mirror->count; i++) {
        empty(&mirror->devices[i]);
    }
    free(mirror->devices);
    *mirror = (struct mirror){.site = mirror->site};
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

static void hand_on_state(struct mirror *mirror, struct device *device)
{
    struct retained *retained = mirror_of(mirror, device);
    cJSON *info = cJSON_Parse(retained->waiting_info);
    cJSON *state = cJSON_Parse(retained->waiting_state);
    if (state) {
        /* Once announced, the broker holds our own state. */
        retained->state_outdated |= !restore_state(device, info, state) && !retained->announced;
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
    restore_info(device, info);
    cJSON_DeleteItemFromObject(info, "properties"); /* these two are most of its size */
    cJSON_DeleteItemFromObject(info, "entities");
    keep(mirror, &retained->waiting_info, cJSON_PrintUnformatted(info));
}

/* TOPIC_LEAF_COUNT if it has none. */
static enum topic_leaf leaf_of(const char *topic)
{
    const char *slash = strrchr(topic, '/');
    for (enum topic_leaf leaf = 0; slash && leaf < TOPIC_LEAF_COUNT; leaf++) {
        if (strcmp(slash + 1, topic_leaf_names[leaf]) == 0) {
            return leaf;
        }
    }
    return TOPIC_LEAF_COUNT;
}

bool mirror_has_topic(const char *topic)
{
    return leaf_of(topic) != TOPIC_LEAF_COUNT;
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

static bool take_document(struct mirror *mirror, struct device *device, enum topic_leaf leaf,
                          cJSON *document)
{
    struct retained *retained = mirror_of(mirror, device);
    bool *has_come = leaf == TOPIC_INFO ? &retained->has_info : &retained->has_state;
    if (*has_come || !topic_suits(device, leaf)) {
        return false;
    }
    *has_come = true;
    if (leaf == TOPIC_INFO) {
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
    enum topic_leaf leaf = leaf_of(topic);
    if (leaf == TOPIC_LEAF_COUNT) {
        return false;
    }
    char path[128];
    struct error ignored;
    text_format(path, sizeof path, "%.*s", (int)(strrchr(topic, '/') - topic), topic);
    bool online = text_equals_bytes(topic_status(true), payload, length);
    cJSON *document = leaf == TOPIC_STATUS ? NULL : json_parse(payload, length, &ignored);
    bool sound = leaf == TOPIC_STATUS
                     ? online || text_equals_bytes(topic_status(false), payload, length)
                     : cJSON_IsObject(document);
    struct device *device = sound ? restore_device(mirror->site, path) : NULL;
    bool news = device && (leaf == TOPIC_STATUS ? take_status(mirror_of(mirror, device), online)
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
