/* The entities that stand for no property: the bridge's conclusions, verbs and counters. */
#ifndef SICP2MQTT_HASS_DERIVED_ENTITIES_H
#define SICP2MQTT_HASS_DERIVED_ENTITIES_H

#include "entity_builder.h"

/* Call this after adding the properties' entities, so that a property keeps a key that both
 * want. */
void derived_entities_add(const struct entity_builder *builder);

#endif
