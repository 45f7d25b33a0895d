#include "hass/discovery.h"

#include "entities.h"
#include "entity_builder.h"

#include <stdlib.h>
#include <string.h>

static bool has_own_topic(const char *platform)
{
    return strcmp(platform, "time") == 0;
}

/* The device's topic, or with `key` that entity's own. The caller frees it. */
static char *topic_of(const struct device *device, const char *key)
{
    struct text topic = {0};
    text_append(&topic, "%s/%s/%s%s%s/config", device->site->config->homeassistant.discovery_prefix,
                key ? "time" : "device", naming_device_id(device).text, key ? "_" : "",
                key ? key : "");
    return topic.data;
}

char *discovery_topic(const struct device *device)
{
    return topic_of(device, NULL);
}

/* Publishes and deletes `message`. NULL clears the topic. */
static void send(const struct device *device, const char *key, cJSON *message,
                 struct discovery_sink sink)
{
    char *topic = topic_of(device, key);
    char *payload = message ? json_finish(message) : NULL;
    sink.publish(sink.context, topic, payload ? payload : "");
    free(payload);
    free(topic);
}

static void describe_device(cJSON *object, const struct device *device)
{
    const struct sicp_model *model = device_model(device);
    struct identifier id = naming_device_id(device);
    cJSON_AddItemToObject(object, "identifiers",
                          cJSON_CreateStringArray(&(const char *){id.text}, 1));
    /* As with availability, Home Assistant can fail to fill in this default. */
    cJSON_AddArrayToObject(object, "connections");
    cJSON_AddStringToObject(object, "name", naming_device(device).text);
    json_add_optional(object, "configuration_url", device->site->page_url);
    if (device->kind == DEVICE_DISPLAY) {
        json_add_optional(object, "manufacturer", model->maker);
        json_add_optional(object, "model", model->description ? model->description : model->name);
        json_add_optional(object, "model_id", device_is_identified(device) ? model->name : NULL);
        json_add_optional(object, "suggested_area",
                          device->configured ? device->configured->area : NULL);
        /* The device page has no line for an address, and this is the least misleading one. */
        json_add_format(object, "hw_version", "Set ID %d on chain %s", device->id,
                        device->chain->config->name);
        json_add_optional(object, "via_device", naming_device_id(device->chain->device).text);
        return;
    }
    json_add_optional(object, "manufacturer", "sicp2mqtt");
    json_add_optional(object, "model", model ? model->description : "RS-232 chain");
    json_add_optional(object, "sw_version", SICP2MQTT_VERSION);
    json_add_optional(object, "suggested_area", device->group ? device->group->config->area : NULL);
}

static cJSON *add_shared(cJSON *message, const struct device *device)
{
    describe_device(cJSON_AddObjectToObject(message, "device"), device);
    cJSON *origin = cJSON_AddObjectToObject(message, "origin");
    cJSON_AddStringToObject(origin, "name", "sicp2mqtt");
    cJSON_AddStringToObject(origin, "sw_version", SICP2MQTT_VERSION);
    if (!cJSON_HasObjectItem(message, "availability")) {
        entity_add_availability(message, device, AVAILABLE_WHILE_ANSWERING);
    }
    return message;
}

/* Takes over `components`. */
static void send_device(const struct device *device, cJSON *components, struct discovery_sink sink)
{
    cJSON *message = add_shared(cJSON_CreateObject(), device);
    cJSON_AddItemToObject(message, "components", components);
    send(device, NULL, message, sink);
}

/* Moves the entities that need a topic of their own out of `components`. */
static cJSON *detach_own_topic_entities(cJSON *components)
{
    cJSON *separate = cJSON_CreateObject();
    for (cJSON *entity = components->child, *next = NULL; entity; entity = next) {
        next = entity->next;
        if (has_own_topic(json_get_string(entity, "platform"))) {
            cJSON_AddItemToArray(separate, cJSON_DetachItemViaPointer(components, entity));
        }
    }
    return separate;
}

/* An entity is removed by sending its platform alone, among all those that stay. */
static void remove_outdated(const struct device *device, const char *announced, const cJSON *listed,
                            const cJSON *components, struct discovery_sink sink)
{
    cJSON *before = cJSON_Parse(announced);
    cJSON *interim = NULL;
    const cJSON *entity = NULL;
    cJSON_ArrayForEach (entity, before) {
        const char *platform = json_get_string(listed, entity->string);
        if (platform && strcmp(platform, entity->valuestring) == 0) {
            continue;
        }
        if (has_own_topic(entity->valuestring)) {
            send(device, entity->string, NULL, sink);
        } else if (components) {
            interim = interim ? interim : cJSON_Duplicate(components, true);
            cJSON_DeleteItemFromObjectCaseSensitive(interim, entity->string);
            cJSON_AddStringToObject(cJSON_AddObjectToObject(interim, entity->string), "platform",
                                    entity->valuestring);
        }
    }
    if (interim) {
        send_device(device, interim, sink);
    }
    cJSON_Delete(before);
}

char *discovery_announce(const struct device *device, const char *announced,
                         struct discovery_sink sink)
{
    cJSON *components = entities_build(device);
    cJSON *listed = cJSON_CreateObject();
    cJSON *entity = NULL;
    cJSON_ArrayForEach (entity, components) {
        cJSON_AddStringToObject(listed, entity->string, json_get_string(entity, "platform"));
    }
    cJSON *separate = detach_own_topic_entities(components);
    remove_outdated(device, announced, listed, components, sink);
    send_device(device, components, sink);
    cJSON_ArrayForEach (entity, separate) {
        cJSON *message = cJSON_Duplicate(entity, true);
        cJSON_DeleteItemFromObject(message, "platform");
        send(device, entity->string, add_shared(message, device), sink);
    }
    cJSON_Delete(separate);
    return json_finish(listed);
}

void discovery_withdraw(const struct device *device, const char *announced,
                        struct discovery_sink sink)
{
    remove_outdated(device, announced, NULL, NULL, sink);
    send(device, NULL, NULL, sink);
}
