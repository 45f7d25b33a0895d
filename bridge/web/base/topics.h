/* The values of the API: the site's topics, and a few that MQTT does not have. */
#ifndef SICP2MQTT_WEB_BASE_TOPICS_H
#define SICP2MQTT_WEB_BASE_TOPICS_H

#include "site/topic.h"
#include "web/host.h"

/* A device's leaves are those of enum topic_leaf, then `gone`, a display's usage and two of a
 * chain. */
enum {
    TOPICS_GONE = TOPIC_LEAF_COUNT,
    TOPICS_USAGE,
    TOPICS_PORT,
    TOPICS_SCAN,
    TOPICS_LEAF_COUNT,
};

struct topics {
    const struct web_host *host;
    unsigned reloads; /* how many configurations have been applied since the start */
};

const char *topics_leaf_name(int leaf);

/* False until the device has first been asked. Its topics have no value before that. */
bool topics_are_known(const struct device *device);

/* These return a document or a string, which the caller deletes, or NULL if there is none. */
cJSON *topics_device_value(const struct topics *topics, const struct device *device, int leaf);
cJSON *topics_value(const struct topics *topics, const char *topic);

bool topics_have_value(const struct topics *topics, const char *topic);

/* Returns the device of the configured chain with that name, or NULL. */
const struct device *topics_find_chain(const struct topics *topics, const char *name);

#endif
