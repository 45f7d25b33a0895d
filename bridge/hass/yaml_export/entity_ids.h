/* Looks up the IDs of one device's entities, for the YAML that refers to them. */
#ifndef SICP2MQTT_HASS_YAML_EXPORT_ENTITY_IDS_H
#define SICP2MQTT_HASS_YAML_EXPORT_ENTITY_IDS_H

#include "hass/yaml_export.h"
#include "naming.h"

struct entity_ids {
    const struct device *device;
    const cJSON *registry;
    struct device_name name;
    struct identifier stem;
    struct identifier player_unique_id; /* this and `player` mean nothing for a chain */
    struct identifier player;
    cJSON *components;
};

struct entity_ids entity_ids_open(const struct device *device,
                                  const struct yaml_export_options *options);
void entity_ids_close(struct entity_ids *ids);

/* The ID of the device's entity `key`, or NULL unless that is on `platform` and is enabled. */
const char *entity_ids_find(const struct entity_ids *ids, const char *platform, const char *key);

/* The ID of any entity: the one that the registry has for `unique_id`, or else `otherwise`. */
const char *entity_ids_look_up(const struct entity_ids *ids, const char *unique_id,
                               const char *otherwise);

/* False for a chain, and where a user's model has no switch for power. */
bool entity_ids_has_player(const struct entity_ids *ids);

/* Whether the device cannot be asked for its power. */
bool entity_ids_power_is_assumed(const struct entity_ids *ids);

#endif
