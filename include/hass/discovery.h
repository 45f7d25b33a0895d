/*
 * Home Assistant's MQTT discovery: one retained message describes a whole device.
 *
 * Entities of the platform `time` get a message each, because a release before 2026.5 would drop
 * the whole device for a platform that it does not know.
 */
#ifndef SICP2MQTT_HASS_DISCOVERY_H
#define SICP2MQTT_HASS_DISCOVERY_H

#include "site/site.h"

struct discovery_sink {
    void *context;
    /* Publishes a retained message; an empty payload clears it. The strings last for the call. */
    void (*publish)(void *context, const char *topic, const char *payload);
};

/* The topic of the message that describes the whole device. The caller frees it. */
char *discovery_topic(const struct device *device);

/*
 * Announces the device, and returns the list of its entities: a JSON object with each entity's
 * platform under its key, which the caller frees. `announced` is the list from last time, or NULL.
 * Entities that are only in that list are removed.
 */
char *discovery_announce(const struct device *device, const char *announced,
                         struct discovery_sink sink);

/* Removes the device, and those entities in `announced` that have a topic of their own. */
void discovery_withdraw(const struct device *device, const char *announced,
                        struct discovery_sink sink);

#endif
