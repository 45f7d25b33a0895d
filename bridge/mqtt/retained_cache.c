#include "retained_cache.h"

#include "site/device.h"
#include "site/payload.h"
#include "site/restore.h"
#include "site/topic.h"

#include <stdlib.h>
#include <string.h>

/* Anyone may have filled those topics. The largest site that can be configured needs half this. */
#define MAX_RESTORED_BYTES ((size_t)48 * 1024 * 1024)

static void empty(struct cached_device *cached)
{
    free(cached->waiting_info);
    free(cached->waiting_state);
    free(cached->entities);
    free(cached->properties);
    *cached = (struct cached_device){0};
}

void retained_cache_free(struct retained_cache *cache)
{
    for (size_t i = 0; i < cache->count; i++) {
        empty(&cache->devices[i]);
    }
    free(cache->devices);
    *cache = (struct retained_cache){.site = cache->site};
}

struct cached_device *retained_cache_get(struct retained_cache *cache, const struct device *device)
{
    cache->devices = memory_grow(cache->devices, &cache->count, cache->site->device_count,
                                 sizeof *cache->devices);
    return &cache->devices[device->index];
}

void retained_cache_clear(struct retained_cache *cache, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(cache, device);
    char *entities = cached->entities;
    cached->entities = NULL;
    empty(cached);
    cached->entities = entities;
}

/* An entity's key and platform become parts of topics, so only plain words are kept. */
static char *valid_entities(const cJSON *entities)
{
    cJSON *valid = cJSON_CreateObject();
    const cJSON *entity = NULL;
    cJSON_ArrayForEach (entity, entities) {
        if (cJSON_IsString(entity) && config_is_name(entity->valuestring) &&
            text_is_word(entity->string, "-_") && strlen(entity->string) < 256) {
            cJSON_AddStringToObject(valid, entity->string, entity->valuestring);
        }
    }
    return json_finish(valid);
}

/* Takes over `text`, which replaces `*place` if there is room. */
static void keep(struct retained_cache *cache, char **place, char *text)
{
    cache->restored_bytes += strlen(text);
    if (cache->restored_bytes > MAX_RESTORED_BYTES) {
        free(text);
        return;
    }
    free(*place);
    *place = text;
}

static void restore_waiting_state(struct retained_cache *cache, struct device *device)
{
    struct cached_device *cached = retained_cache_get(cache, device);
    cJSON *info = cJSON_Parse(cached->waiting_info);
    cJSON *state = cJSON_Parse(cached->waiting_state);
    /* Once the device is announced, the broker holds our own state. */
    if (state && !restore_state(device, info, state, cache->known_at) &&
        !cached_is_announced(cached)) {
        cached->state = CACHED_STATE_OUTDATED;
    }
    cJSON_Delete(info);
    cJSON_Delete(state);
    if (cached->restored == CACHED_BOTH) {
        free(cached->waiting_info);
        free(cached->waiting_state);
        cached->waiting_info = cached->waiting_state = NULL;
    }
}

static void parse_entities(struct retained_cache *cache, const struct device *device,
                           const cJSON *info)
{
    const cJSON *entities = cJSON_GetObjectItemCaseSensitive(info, "entities");
    if (cJSON_IsObject(entities)) {
        keep(cache, &retained_cache_get(cache, device)->entities, valid_entities(entities));
    }
}

static void parse_info(struct retained_cache *cache, const struct device *device, cJSON *info)
{
    struct cached_device *cached = retained_cache_get(cache, device);
    parse_entities(cache, device, info);
    restore_info(device, info);
    cJSON_DeleteItemFromObject(info, "properties"); /* these two are most of its size */
    cJSON_DeleteItemFromObject(info, "entities");
    keep(cache, &cached->waiting_info, cJSON_PrintUnformatted(info));
}

/* Returns TOPIC_LEAF_COUNT if the topic ends in no leaf. */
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

static bool is_usage(const char *topic)
{
    return text_equals(strrchr(topic, '/'), "/" PAYLOAD_USAGE_LEAF);
}

bool retained_cache_has_topic(const char *topic)
{
    return leaf_of(topic) != TOPIC_LEAF_COUNT || is_usage(topic);
}

static bool restore_status(struct cached_device *cached, bool online)
{
    if (cached->status != CACHED_STATUS_UNKNOWN) {
        return false;
    }
    cached->status = online ? CACHED_STATUS_ONLINE : CACHED_STATUS_OFFLINE;
    return true;
}

static bool restore_document(struct retained_cache *cache, struct device *device,
                             enum topic_leaf leaf, cJSON *document)
{
    struct cached_device *cached = retained_cache_get(cache, device);
    enum cached_documents which = leaf == TOPIC_INFO ? CACHED_INFO : CACHED_STATE;
    if ((cached->restored & which) || !topic_suits(device, leaf)) {
        return false;
    }
    cached->restored |= which;
    if (leaf == TOPIC_INFO) {
        parse_info(cache, device, document);
    } else {
        keep(cache, &cached->waiting_state, cJSON_PrintUnformatted(document));
    }
    if (cached->restored == CACHED_BOTH ||
        (cached->restored == CACHED_STATE && cache->readback_over)) {
        restore_waiting_state(cache, device);
    }
    if (cached_is_announced(cached)) {
        cached_mark_dirty(cached);
    }
    return true;
}

/* The device was forgotten while the broker was away, so its entities are still to be withdrawn. */
static bool restore_entities_to_clear(struct retained_cache *cache, const char *path,
                                      const cJSON *info)
{
    const struct device *forgotten = restore_find_forgotten(cache->site, path);
    if (!forgotten || retained_cache_get(cache, forgotten)->entities) {
        return false;
    }
    parse_entities(cache, forgotten, info);
    cached_mark_dirty(retained_cache_get(cache, forgotten));
    return true;
}

bool retained_cache_restore(struct retained_cache *cache, const char *topic, const char *payload,
                            size_t length)
{
    enum topic_leaf leaf = leaf_of(topic);
    if (!retained_cache_has_topic(topic)) {
        return false;
    }
    char path[128];
    struct error ignored;
    text_format(path, sizeof path, "%.*s", (int)(strrchr(topic, '/') - topic), topic);
    bool online = text_equals_bytes(topic_status(true), payload, length);
    cJSON *document = leaf == TOPIC_STATUS ? NULL : json_parse(payload, length, &ignored);
    bool valid = leaf == TOPIC_STATUS
                     ? online || text_equals_bytes(topic_status(false), payload, length)
                     : cJSON_IsObject(document);
    struct device *device = valid ? restore_device(cache->site, path) : NULL;
    bool first = false;
    if (device && leaf == TOPIC_STATUS) {
        first = restore_status(retained_cache_get(cache, device), online);
    } else if (device && is_usage(topic)) {
        restore_usage(device, document);
    } else if (device) {
        first = restore_document(cache, device, leaf, document);
    } else if (valid && leaf == TOPIC_INFO) {
        first = restore_entities_to_clear(cache, path, document);
    }
    cJSON_Delete(document);
    return first;
}

void retained_cache_restore_bridge(struct retained_cache *cache, const char *payload, size_t length)
{
    struct error ignored;
    cJSON *info = json_parse(payload, length, &ignored);
    cache->known_at = restore_bridge_info(cache->site, info);
    cache->is_newer =
        cache->known_at || (!cache->site->merged_at && cJSON_HasObjectItem(info, "changed"));
    cJSON_Delete(info);
}

void retained_cache_stop_waiting(struct retained_cache *cache)
{
    cache->readback_over = true;
    FOR_EACH_DEVICE (device, cache->site) {
        if (retained_cache_get(cache, device)->waiting_state) {
            restore_waiting_state(cache, device);
        }
    }
}
