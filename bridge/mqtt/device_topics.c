#include "device_topics.h"

#include "hass/discovery.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/topic.h"

#include <stdlib.h>

void telling_publish(const struct telling *telling, const char *path, const char *leaf,
                     const char *payload, bool retained)
{
    struct text topic = {0};
    text_append(&topic, "%s/%s/%s", client_config(telling->client)->base_topic, path, leaf);
    client_publish(telling->client, topic.data, payload, retained);
    free(topic.data);
}

static void retain(const struct telling *telling, const struct device *device, enum topic_leaf leaf,
                   const char *payload)
{
    telling_publish(telling, device->path, topic_leaf_names[leaf], payload, true);
}

static void retain_discovery(void *client, const char *topic, const char *payload)
{
    client_publish(client, topic, payload, true);
}

static struct discovery_sink sink_of(const struct telling *telling)
{
    return (struct discovery_sink){telling->client, retain_discovery};
}

static void send_status(const struct telling *telling, const struct device *device, bool online)
{
    struct retained *retained = mirror_of(telling->mirror, device);
    retained->has_status = true;
    retained->says_online = online;
    retain(telling, device, TOPIC_STATUS, topic_status(online));
}

/* Takes over `state`, which may be NULL. */
static void send_state(const struct telling *telling, const struct device *device, cJSON *state,
                       bool always)
{
    if (!state) {
        return;
    }
    struct retained *retained = mirror_of(telling->mirror, device);
    char *payload = json_finish(state);
    uint64_t hash = text_hash(payload);
    if (always || hash != retained->state_hash) {
        retain(telling, device, TOPIC_STATE, payload);
        retained->state_doubted = false;
    }
    retained->state_hash = hash;
    free(payload);
}

static bool is_described(const struct retained *retained, const struct device *device)
{
    return retained->announced && retained->shape == device->info_revision;
}

/* ---- Taking back ---- */

static void clear(const struct telling *telling, const struct device *device)
{
    discovery_withdraw(device, mirror_of(telling->mirror, device)->entities, sink_of(telling));
    for (enum topic_leaf leaf = 0; leaf < TOPIC_LEAF_COUNT; leaf++) {
        if (topic_suits(device, leaf)) {
            retain(telling, device, leaf, "");
        }
    }
    mirror_clear(telling->mirror, device);
}

void telling_withdraw(const struct telling *telling, const struct device *device)
{
    struct retained *retained = mirror_of(telling->mirror, device);
    discovery_withdraw(device, retained->entities, sink_of(telling));
    free(retained->entities);
    retained->entities = NULL;
}

void telling_offline(const struct telling *telling, const struct device *device)
{
    if (mirror_of(telling->mirror, device)->says_online) {
        send_status(telling, device, false);
    }
}

/* ---- Changes ---- */

void telling_change(const struct telling *telling, const struct device *device)
{
    struct retained *retained = mirror_of(telling->mirror, device);
    bool online = device_is_online(device);
    if (device->forgotten) {
        clear(telling, device);
    } else if (!is_described(retained, device)) {
        retained->owed = true;
        if (!online) {
            telling_offline(telling, device);
        }
    } else {
        send_state(telling, device, topic_payload(device, TOPIC_STATE), false);
        if (online != retained->says_online) {
            send_status(telling, device, online);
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

static bool was_announced(const struct retained *retained, uint32_t hash)
{
    bool found = false;
    for (size_t i = 0; !found && i < retained->property_count; i++) {
        found = retained->properties[i] == hash;
    }
    return found;
}

/*
 * Home Assistant logs an error for a value that its entity does not list, old or new. So the value
 * of a property that has changed is null while its entity is replaced. The others stay.
 */
static void introduce_properties(const struct telling *telling, const struct device *device,
                                 const cJSON *properties)
{
    struct retained *retained = mirror_of(telling->mirror, device);
    bool has_state = retained->announced || retained->state_outdated;
    cJSON *blank = has_state ? payload_state(device, true) : NULL;
    cJSON *interim = NULL;
    uint32_t *hashes = memory_new((size_t)cJSON_GetArraySize(properties) * sizeof *hashes);
    size_t count = 0;
    const cJSON *property = NULL;
    cJSON_ArrayForEach (property, properties) {
        const char *name = property->string;
        hashes[count] = hash_of(property);
        if (!was_announced(retained, hashes[count++]) &&
            cJSON_IsNull(cJSON_GetObjectItemCaseSensitive(blank, name))) {
            interim = interim ? interim : payload_state(device, false);
            cJSON_ReplaceItemInObjectCaseSensitive(interim, name, cJSON_CreateNull());
        }
    }
    send_state(telling, device, interim, false);
    cJSON_Delete(blank);
    free(retained->properties);
    retained->properties = hashes;
    retained->property_count = count;
}

static void describe(const struct telling *telling, const struct device *device)
{
    struct retained *retained = mirror_of(telling->mirror, device);
    cJSON *info = topic_payload(device, TOPIC_INFO);
    if (info && !is_described(retained, device)) {
        introduce_properties(telling, device, cJSON_GetObjectItem(info, "properties"));
    }
    if (device->site->config->homeassistant.enabled) {
        char *before = retained->entities;
        retained->entities = discovery_announce(device, before, sink_of(telling));
        free(before);
    }
    if (info) {
        if (retained->entities) {
            cJSON_AddRawToObject(info, "entities", retained->entities);
        }
        char *payload = json_finish(info);
        retain(telling, device, TOPIC_INFO, payload);
        free(payload);
    }
}

void telling_announce(const struct telling *telling, const struct device *device)
{
    struct retained *retained = mirror_of(telling->mirror, device);
    if (device->forgotten) {
        clear(telling, device);
        return;
    }
    if (!device_is_gone(device)) {
        describe(telling, device);
    }
    send_state(telling, device, topic_payload(device, TOPIC_STATE), true);
    send_status(telling, device, device_is_online(device));
    retained->owed = false;
    retained->announced = true;
    retained->state_outdated = false;
    retained->shape = device->info_revision;
}

void telling_before_result(const struct telling *telling, const struct device *device)
{
    const struct retained *retained = mirror_of(telling->mirror, device);
    if (retained->announced && !is_described(retained, device)) {
        telling_announce(telling, device);
    } else if (retained->announced && retained->state_doubted) {
        send_state(telling, device, topic_payload(device, TOPIC_STATE), true);
    }
}
