/*
 * The last info and state of a device that is gone. Front ends still show that state, with power as
 * unknown. If a display is configured again, it gets its write-only values back from here.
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

/* Stores the info and state that the device shows now. The device must still have a model. */
void last_known_store_current(struct device *device);
void last_known_clear(struct device *device);

#endif
