/* A device as a printout sees it: a name, and the IDs of the entities that it has. */
#ifndef SICP2MQTT_HASS_YAML_EXPORT_ENTITY_IDS_H
#define SICP2MQTT_HASS_YAML_EXPORT_ENTITY_IDS_H

#include "hass/printout.h"
#include "naming.h"

struct entity_ids {
    const struct device *device;
    const cJSON *registry;
    struct device_name name;
    struct identifier stem;
    struct identifier player_unique_id; /* these two mean nothing for a chain */
    struct identifier player;
    cJSON *components;
};

struct entity_ids entity_ids_open(const struct device *device,
                                  const struct printout_options *options);
void entity_ids_close(struct entity_ids *ids);

/* The ID of its entity `key`, or NULL unless it has one on that platform that is enabled. */
const char *entity_ids_find(const struct entity_ids *ids, const char *platform, const char *key);

/* The ID of another entity: the registry's for `unique_id`, or else `otherwise`. */
const char *entity_ids_look_up(const struct entity_ids *ids, const char *unique_id,
                               const char *otherwise);

/* False for a chain, and where a user's model has no switch for power. */
bool entity_ids_has_player(const struct entity_ids *ids);

/* Whether it cannot be asked for its power. */
bool entity_ids_power_is_assumed(const struct entity_ids *ids);

#endif
