/* A device's entities: one for each property of its model, and the bridge's own. */
#ifndef SICP2MQTT_HASS_ENTITIES_H
#define SICP2MQTT_HASS_ENTITIES_H

#include "site/site.h"

/* The components of the device's message, by key. The caller deletes the object. */
cJSON *entities_build(const struct device *device);

#endif
