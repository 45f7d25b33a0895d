/* The messages about one device, and their order. The publisher decides when each is sent. */
#ifndef SICP2MQTT_MQTT_DEVICE_MESSAGES_H
#define SICP2MQTT_MQTT_DEVICE_MESSAGES_H

#include "client/client.h"
#include "retained_cache.h"

struct device_messages {
    struct client *client;
    struct retained_cache *cache;
};

/* Publishes to `<base>/<path>/<leaf>`. */
void device_messages_publish(const struct device_messages *messages, const char *path,
                             const char *leaf, const char *payload, bool retained);

/*
 * Publishes the state and the status if they have changed. If the device's info is out of date, the
 * device is only marked dirty, to be announced later.
 */
void device_messages_update(const struct device_messages *messages, const struct device *device);

/* Publishes the discovery, info, state and status, changed or not. */
void device_messages_announce(const struct device_messages *messages, const struct device *device);

/*
 * Publishes what a result must not overtake: a state that is stale, or that waits for a new info.
 */
void device_messages_before_result(const struct device_messages *messages,
                                   const struct device *device);

/* Publishes "offline", if the broker has the device as online. */
void device_messages_set_offline(const struct device_messages *messages,
                                 const struct device *device);

/* Takes the device out of Home Assistant. */
void device_messages_withdraw(const struct device_messages *messages, const struct device *device);

#endif
