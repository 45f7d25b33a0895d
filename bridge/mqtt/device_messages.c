#include "device_messages.h"

#include "hass/discovery.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/topic.h"

#include <stdlib.h>

void device_messages_publish(const struct device_messages *messages, const char *path,
                             const char *leaf, const char *payload, bool retained)
{
    struct text topic = {0};
    text_append(&topic, "%s/%s/%s", client_config(messages->client)->base_topic, path, leaf);
    client_publish(messages->client, topic.data, payload, retained);
    free(topic.data);
}

static void retain(const struct device_messages *messages, const struct device *device,
                   enum topic_leaf leaf, const char *payload)
{
    device_messages_publish(messages, device->path, topic_leaf_names[leaf], payload, true);
}

static void retain_discovery(void *client, const char *topic, const char *payload)
{
    client_publish(client, topic, payload, true);
}

static struct discovery_sink sink_of(const struct device_messages *messages)
{
    return (struct discovery_sink){messages->client, retain_discovery};
}

static void send_status(const struct device_messages *messages, const struct device *device,
                        bool online)
{
    retained_cache_get(messages->cache, device)->status =
        online ? CACHED_STATUS_ONLINE : CACHED_STATUS_OFFLINE;
    retain(messages, device, TOPIC_STATUS, topic_status(online));
}

/* Takes over `state`, which may be NULL. */
static void send_state(const struct device_messages *messages, const struct device *device,
                       cJSON *state, bool always)
{
    if (!state) {
        return;
    }
    struct cached_device *cached = retained_cache_get(messages->cache, device);
    char *payload = json_finish(state);
    uint64_t hash = text_hash(payload);
    if (always || hash != cached->state_hash) {
        retain(messages, device, TOPIC_STATE, payload);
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

static void clear(const struct device_messages *messages, const struct device *device)
{
    discovery_withdraw(device, retained_cache_get(messages->cache, device)->entities,
                       sink_of(messages));
    for (enum topic_leaf leaf = 0; leaf < TOPIC_LEAF_COUNT; leaf++) {
        if (topic_suits(device, leaf)) {
            retain(messages, device, leaf, "");
        }
    }
    retained_cache_clear(messages->cache, device);
}

void device_messages_withdraw(const struct device_messages *messages, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(messages->cache, device);
    discovery_withdraw(device, cached->entities, sink_of(messages));
    free(cached->entities);
    cached->entities = NULL;
}

void device_messages_set_offline(const struct device_messages *messages,
                                 const struct device *device)
{
    if (retained_cache_get(messages->cache, device)->status == CACHED_STATUS_ONLINE) {
        send_status(messages, device, false);
    }
}

/* ---- Changes ---- */

void device_messages_update(const struct device_messages *messages, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(messages->cache, device);
    bool online = device_is_online(device);
    if (device->forgotten) {
        clear(messages, device);
    } else if (!is_described(cached, device)) {
        cached_mark_dirty(cached);
        if (!online) {
            device_messages_set_offline(messages, device);
        }
    } else {
        send_state(messages, device, topic_payload(device, TOPIC_STATE), false);
        if (online != (cached->status == CACHED_STATUS_ONLINE)) {
            send_status(messages, device, online);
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
static void introduce_properties(const struct device_messages *messages,
                                 const struct device *device, const cJSON *properties)
{
    struct cached_device *cached = retained_cache_get(messages->cache, device);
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
    send_state(messages, device, interim, false);
    cJSON_Delete(blank);
    free(cached->properties);
    cached->properties = hashes;
    cached->property_count = count;
}

static void describe(const struct device_messages *messages, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(messages->cache, device);
    cJSON *info = topic_payload(device, TOPIC_INFO);
    if (info && !is_described(cached, device)) {
        introduce_properties(messages, device, cJSON_GetObjectItem(info, "properties"));
    }
    if (device->site->config->homeassistant.enabled) {
        char *before = cached->entities;
        cached->entities = discovery_announce(device, before, sink_of(messages));
        free(before);
    }
    if (info) {
        if (cached->entities) {
            cJSON_AddRawToObject(info, "entities", cached->entities);
        }
        char *payload = json_finish(info);
        retain(messages, device, TOPIC_INFO, payload);
        free(payload);
    }
}

void device_messages_announce(const struct device_messages *messages, const struct device *device)
{
    struct cached_device *cached = retained_cache_get(messages->cache, device);
    if (device->forgotten) {
        clear(messages, device);
        return;
    }
    if (!device_is_gone(device)) {
        describe(messages, device);
    }
    send_state(messages, device, topic_payload(device, TOPIC_STATE), true);
    send_status(messages, device, device_is_online(device));
    cached->announcement = ANNOUNCEMENT_DONE;
    if (cached->state == CACHED_STATE_OUTDATED) {
        cached->state = CACHED_STATE_VALID;
    }
    cached->info_revision = device->info_revision;
}

void device_messages_before_result(const struct device_messages *messages,
                                   const struct device *device)
{
    const struct cached_device *cached = retained_cache_get(messages->cache, device);
    if (cached_is_announced(cached) && !is_described(cached, device)) {
        device_messages_announce(messages, device);
    } else if (cached->state == CACHED_STATE_STALE) {
        send_state(messages, device, topic_payload(device, TOPIC_STATE), true);
    }
}
