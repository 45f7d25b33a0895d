/*
 * What was last known of a device that is gone, as its info and its state. The state stays on show,
 * but claims no power. If a display is configured again, what cannot be read is taken from it.
 */
#ifndef SICP2MQTT_SITE_MEMORY_LAST_KNOWN_H
#define SICP2MQTT_SITE_MEMORY_LAST_KNOWN_H

#include "site/site.h"

struct remains {
    char *info; /* JSON without the properties, or NULL */
    char *state;
};

/* Copies the documents, in place of any earlier ones. `info` may be NULL. */
void remains_keep(struct device *device, const cJSON *info, const cJSON *state);

/* Likewise those that it shows now, while it still has a model. */
void remains_leave(struct device *device);
void remains_drop(struct device *device);

#endif
