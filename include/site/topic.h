/* The topics that hold a value, and their payloads: the tree that every front end shows. */
#ifndef SICP2MQTT_SITE_TOPIC_H
#define SICP2MQTT_SITE_TOPIC_H

#include "site/site.h"

/* The last level of a topic, in the order of publishing: "online" says that the others are current.
 */
enum topic_leaf {
    TOPIC_INFO,
    TOPIC_STATE,
    TOPIC_STATUS,
    TOPIC_LEAF_COUNT,
};
extern const char *const topic_leaf_names[TOPIC_LEAF_COUNT];

/* Whether a device of this kind ever has the topic. */
bool topic_suits(const struct device *device, enum topic_leaf leaf);

/* A document, or for the status a string, which the caller deletes. NULL if there is none now. */
cJSON *topic_payload(const struct device *device, enum topic_leaf leaf);

/* "online" or "offline". */
const char *topic_status(bool online);

/* What bridge/info holds in every front end, which may add to it. The caller deletes it. */
cJSON *topic_bridge_info(void);

/* The device at `path`, where an ID may lack its zeros. NULL if it is unknown or forgotten. */
const struct device *topic_find_device(const struct site *site, const char *path);

#endif
