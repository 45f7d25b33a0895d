/* The entities that stand for no property: the bridge's conclusions, verbs and counters. */
#ifndef SICP2MQTT_HASS_DERIVED_ENTITIES_H
#define SICP2MQTT_HASS_DERIVED_ENTITIES_H

#include "entity_builder.h"

/* Call it last: where a user's model has taken a key, the property keeps it. */
void derived_entities_add(const struct entity_builder *builder);

#endif
