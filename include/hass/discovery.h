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
    /* To be retained. An empty payload clears the topic. */
    void (*publish)(void *context, const char *topic, const char *payload);
};

/* Also removes the entities that the device had and has no more, and updates its list of them. */
void discovery_announce(struct device *device, struct discovery_sink sink);
void discovery_withdraw(const struct device *device, struct discovery_sink sink);

#endif
