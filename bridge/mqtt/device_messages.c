#include "device_messages.h"

#include "hass/discovery.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/topic.h"

#include <stdlib.h>

void device_topics_publish(const struct device_topics *topics, const char *path, const char *leaf,
                           const char *payload, bool retained)
{
    struct text topic = {0};
    text_append(&topic, "%s/%s/%s", client_config(topics->client)->base_topic, path, leaf);
    client_publish(topics->client, topic.data, payload, retained);
    free(topic.data);
}

static void retain(const struct device_topics *topics, const struct device *device,
                   enum topic_leaf leaf, const char *payload)
{
    device_topics_publish(topics, device->path, topic_leaf_names[leaf], payload, true);
}

static void retain_discovery(void *client, const char *topic, const char *payload)
{
    client_publish(client, topic, payload, true);
}

static struct discovery_sink sink_of(const struct device_topics *topics)
{
    return (struct discovery_sink){topics->client, retain_discovery};
}

static void send_status(const struct device_topics *topics, const struct device *device,
                        bool online)
{
    retained_cache_get(topics->cache, device)->status =
        online ? CACHED_STATUS_ONLINE : CACHED_STATUS_OFFLINE;
    retain(topics, device, TOPIC_STATUS, topic_status(online));
}

/* Takes over `state`, which may be NULL. */
static void send_state(const struct device_topics *topics, const struct device *device,
                       cJSON *state, bool always)
{
    if (!state) {
        return;
    }
    struct cached_device *cached = retained_cache_get(topics->cache, device);
    char *payload = json_finish(state);
    uint64_t hash = text_hash(payload);
    if (always || hash != cached->state_hash) {
        retain(topics, device, TOPIC_STATE, payload);
        cached->state = CACHED_STATE_VALID;
    }
    cached->state_hash = hash;
    free(payload);
}

static bool is_described(const struct cached_device *cached, const struct device *device)
{
    return cached_is_announced(cached) && cached->info_revision == device->info_revision;
}

/* ---- Clearing ---- */

static void clear(const struct device_topics *topics, const struct device *device)
{
    discovery_withdraw(device, retained_cache_get(topics->cache, device)->entities,
                       sink_of(topics));
    for (enum topic_leaf leaf = 0; leaf < TOPIC_LEAF_COUNT; leaf++) {
        if (topic_suits(device, leaf)) {
            retain(topics, device, leaf, "");
        }
    }
    retained_cache_clear(topics->cache, device);
}

void device_topics_withdraw(const struct device_topics *topics, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(topics->cache, device);
    discovery_withdraw(device, cached->entities, sink_of(topics));
    free(cached->entities);
    cached->entities = NULL;
}

void device_topics_set_offline(const struct device_topics *topics, const struct device *device)
{
    if (retained_cache_get(topics->cache, device)->status == CACHED_STATUS_ONLINE) {
        send_status(topics, device, false);
    }
}

/* ---- Changes ---- */

void device_topics_update(const struct device_topics *topics, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(topics->cache, device);
    bool online = device_is_online(device);
    if (device->forgotten) {
        clear(topics, device);
    } else if (!is_described(cached, device)) {
        cached_mark_dirty(cached);
        if (!online) {
            device_topics_set_offline(topics, device);
        }
    } else {
        send_state(topics, device, topic_payload(device, TOPIC_STATE), false);
        if (online != (cached->status == CACHED_STATUS_ONLINE)) {
            send_status(topics, device, online);
        }
    }
}

/* ---- Announcements ---- */

static uint32_t hash_of(const cJSON *property)
{
    char *text = cJSON_PrintUnformatted(property);
    uint32_t hash = (uint32_t)(text_hash(text) ^ text_hash(property->string));
    free(text);
    return hash;
}

static bool was_announced(const struct cached_device *cached, uint32_t hash)
{
    bool found = false;
    for (size_t i = 0; !found && i < cached->property_count; i++) {
        found = cached->properties[i] == hash;
    }
    return found;
}

/*
 * Home Assistant logs an error for a value that its entity does not list, old or new. So the value
 * of a property that has changed is null while its entity is replaced. The others stay.
 */
static void introduce_properties(const struct device_topics *topics, const struct device *device,
                                 const cJSON *properties)
{
    struct cached_device *cached = retained_cache_get(topics->cache, device);
    bool has_state = cached_is_announced(cached) || cached->state == CACHED_STATE_OUTDATED;
    cJSON *blank = has_state ? payload_state(device, true) : NULL;
    cJSON *interim = NULL;
    uint32_t *hashes = memory_new((size_t)cJSON_GetArraySize(properties) * sizeof *hashes);
    size_t count = 0;
    const cJSON *property = NULL;
    cJSON_ArrayForEach (property, properties) {
        const char *name = property->string;
        hashes[count] = hash_of(property);
        if (!was_announced(cached, hashes[count++]) &&
            cJSON_IsNull(cJSON_GetObjectItemCaseSensitive(blank, name))) {
            interim = interim ? interim : payload_state(device, false);
            cJSON_ReplaceItemInObjectCaseSensitive(interim, name, cJSON_CreateNull());
        }
    }
    send_state(topics, device, interim, false);
    cJSON_Delete(blank);
    free(cached->properties);
    cached->properties = hashes;
    cached->property_count = count;
}

static void describe(const struct device_topics *topics, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(topics->cache, device);
    cJSON *info = topic_payload(device, TOPIC_INFO);
    if (info && !is_described(cached, device)) {
        introduce_properties(topics, device, cJSON_GetObjectItem(info, "properties"));
    }
    if (device->site->config->homeassistant.enabled) {
        char *before = cached->entities;
        cached->entities = discovery_announce(device, before, sink_of(topics));
        free(before);
    }
    if (info) {
        if (cached->entities) {
            cJSON_AddRawToObject(info, "entities", cached->entities);
        }
        char *payload = json_finish(info);
        retain(topics, device, TOPIC_INFO, payload);
        free(payload);
    }
}

void device_topics_announce(const struct device_topics *topics, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(topics->cache, device);
    if (device->forgotten) {
        clear(topics, device);
        return;
    }
    if (!device_is_gone(device)) {
        describe(topics, device);
    }
    send_state(topics, device, topic_payload(device, TOPIC_STATE), true);
    send_status(topics, device, device_is_online(device));
    cached->announcement = ANNOUNCEMENT_DONE;
    if (cached->state == CACHED_STATE_OUTDATED) {
        cached->state = CACHED_STATE_VALID;
    }
    cached->info_revision = device->info_revision;
}

void device_topics_before_result(const struct device_topics *topics, const struct device *device)
{
    const struct cached_device *cached = retained_cache_get(topics->cache, device);
    if (cached_is_announced(cached) && !is_described(cached, device)) {
        device_topics_announce(topics, device);
    } else if (cached->state == CACHED_STATE_STALE) {
        send_state(topics, device, topic_payload(device, TOPIC_STATE), true);
    }
}
