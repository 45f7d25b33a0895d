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
    /* To be retained. An empty payload clears the topic. Both last only for the call. */
    void (*publish)(void *context, const char *topic, const char *payload);
};

/* The topic of the message that describes the whole device. The caller frees it. */
char *discovery_topic(const struct device *device);

/*
 * Returns the list of the device's entities, as JSON with each one's platform by its key; the
 * caller frees it. `announced` is the list from last time, or NULL: what is only in that is
 * removed.
 */
char *discovery_announce(const struct device *device, const char *announced,
                         struct discovery_sink sink);
void discovery_withdraw(const struct device *device, const char *announced,
                        struct discovery_sink sink);

#endif
