/* Builds the JSON of single entities for a discovery message. */
#ifndef SICP2MQTT_HASS_ENTITY_BUILDER_H
#define SICP2MQTT_HASS_ENTITY_BUILDER_H

#include "naming.h"

struct entity_builder {
    const struct device *device;
    struct identifier id;
    struct identifier stem;
    cJSON *components;
};

/* Whether no entity has that key yet. */
bool entity_key_is_free(const struct entity_builder *builder, const char *key);

/* Returns the new entity, which `components` owns. */
cJSON *entity_add(const struct entity_builder *builder, const char *key, const char *platform,
                  const struct sicp_entity *appearance);

/* A button that publishes `payload` to the device's topic `leaf`. */
void entity_add_button(const struct entity_builder *builder, const char *key,
                       const struct sicp_entity *appearance, const char *leaf, const char *payload);

void entity_add_topic(cJSON *object, const char *key, const struct device *device,
                      const char *leaf);

/* Makes the entity show `key` of the JSON on the device's topic `leaf`, followed by `filter`. */
void entity_add_state(cJSON *entity, const struct device *device, const char *leaf, const char *key,
                      const char *filter);

/* When an entity is available. Home Assistant drops a call to an entity that is unavailable. */
enum availability {
    AVAILABLE_WHILE_ANSWERING,
    AVAILABLE_UNLESS_UNREACHABLE, /* also while the display starts, or is silent in standby */
    AVAILABLE_WITH_PORT,          /* for a chain or a group: while the bridge is online */
    AVAILABLE_ALWAYS,
};
void entity_add_availability(cJSON *object, const struct device *device, enum availability when);

/* Whether the device's state has the bridge's "phase". A property of that name would replace it. */
bool entity_has_phase(const struct device *device);

#endif
