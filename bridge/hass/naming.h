/* What devices and entities are called in Home Assistant. */
#ifndef SICP2MQTT_HASS_NAMING_H
#define SICP2MQTT_HASS_NAMING_H

#include "site/device.h"

struct identifier {
    char text[512];
};

/* Returns `first`_`second`, in the characters that discovery topics allow. */
struct identifier naming_join(const char *first, const char *second);

/* `<base>_<path>`, with which unique IDs begin. Users' registries depend on it. */
struct identifier naming_device_id(const struct device *device);

/* The device's name. The base topic is added if another bridge may well use the same name. */
struct device_name naming_device(const struct device *device);

/*
 * What the device's entity IDs begin with: its name, spelt as Home Assistant would, and also its
 * path if another device's name is spelt alike. Home Assistant uses this only when it first makes
 * an entity, so it may change.
 */
struct identifier naming_stem(const struct device *device);

/* `name` is the entity's own name, or NULL for the main entity, which goes by its device's name. */
struct identifier naming_entity_id(const char *platform, const char *stem, const char *name);

/* "color_hdmi_red_gain" becomes "Color HDMI red gain". */
struct device_name naming_in_words(const char *key);

#endif
