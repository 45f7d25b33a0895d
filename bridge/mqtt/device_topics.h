/* The messages about one device, and their order. The publisher decides when each is sent. */
#ifndef SICP2MQTT_MQTT_DEVICE_TOPICS_H
#define SICP2MQTT_MQTT_DEVICE_TOPICS_H

#include "client/client.h"
#include "retained_cache.h"

/* It owns neither. */
struct device_topics {
    struct client *client;
    struct retained_cache *cache;
};

/* To `<base>/<path>/<leaf>`. */
void device_topics_publish(const struct device_topics *topics, const char *path, const char *leaf,
                           const char *payload, bool retained);

/* Its state and status, where they differ. One that must be described first is marked as owed. */
void device_topics_update(const struct device_topics *topics, const struct device *device);

/* All there is to say about it, changed or not. */
void device_topics_announce(const struct device_topics *topics, const struct device *device);

/* Its state, if that is doubted or still waits for a new description. */
void device_topics_before_result(const struct device_topics *topics, const struct device *device);

/* Its status, if the broker has that as online. */
void device_topics_set_offline(const struct device_topics *topics, const struct device *device);

/* Takes it out of Home Assistant. */
void device_topics_withdraw(const struct device_topics *topics, const struct device *device);

#endif
