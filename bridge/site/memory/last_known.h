/*
 * What was last known of a device that is gone, as its info and its state. The state stays on show,
 * but claims no power. If a display is configured again, what cannot be read is taken from it.
 */
#ifndef SICP2MQTT_SITE_MEMORY_LAST_KNOWN_H
#define SICP2MQTT_SITE_MEMORY_LAST_KNOWN_H

#include "site/site.h"

struct last_known {
    char *info; /* JSON without the properties, or NULL */
    char *state;
};

/* Copies the documents, in place of any earlier ones. `info` may be NULL. */
void last_known_store(struct device *device, const cJSON *info, const cJSON *state);

/* Likewise those that it shows now, while it still has a model. */
void last_known_store_current(struct device *device);
void last_known_clear(struct device *device);

#endif
