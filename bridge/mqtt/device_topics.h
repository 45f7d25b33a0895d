/* The messages about one device, and their order. The publisher decides when each is sent. */
#ifndef SICP2MQTT_MQTT_DEVICE_TOPICS_H
#define SICP2MQTT_MQTT_DEVICE_TOPICS_H

#include "client/client.h"
#include "retained_cache.h"

/* It owns neither. */
struct telling {
    struct client *client;
    struct mirror *mirror;
};

/* To `<base>/<path>/<leaf>`. */
void telling_publish(const struct telling *telling, const char *path, const char *leaf,
                     const char *payload, bool retained);

/* Its state and status, where they differ. One that must be described first is marked as owed. */
void telling_change(const struct telling *telling, const struct device *device);

/* All there is to say about it, changed or not. */
void telling_announce(const struct telling *telling, const struct device *device);

/* Its state, if that is doubted or still waits for a new description. */
void telling_before_result(const struct telling *telling, const struct device *device);

/* Its status, if the broker has that as online. */
void telling_offline(const struct telling *telling, const struct device *device);

/* Takes it out of Home Assistant. */
void telling_withdraw(const struct telling *telling, const struct device *device);

#endif
