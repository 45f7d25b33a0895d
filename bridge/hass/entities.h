/* A device's entities, derived from its model. */
#ifndef SICP2MQTT_HASS_ENTITIES_H
#define SICP2MQTT_HASS_ENTITIES_H

#include "site/site.h"

/* `<base>_<path>` in the characters that discovery topics allow. Users' registries depend on it. */
struct entities_id {
    char text[512];
};
struct entities_id entities_device_id(const struct device *device);

/* The components of the device's message, by key. The caller deletes the object. */
cJSON *entities_build(const struct device *device);

/* Makes `object` depend on the bridge, on the device's port, and with `own` on its own status. */
void entities_add_availability(cJSON *object, const struct device *device, bool own);

#endif
