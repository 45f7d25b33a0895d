/* The values of the API: the site's topics, and a few that MQTT does not have. */
#ifndef SICP2MQTT_WEB_BASE_TOPICS_H
#define SICP2MQTT_WEB_BASE_TOPICS_H

#include "site/topic.h"
#include "web/host.h"

/* A device's leaves are those of enum topic_leaf, and then these, which only a chain has. */
enum {
    TREE_PORT = TOPIC_LEAF_COUNT,
    TREE_SCAN,
    TREE_LEAF_COUNT,
};

struct tree {
    const struct web_host *host;
    unsigned reloads; /* how often the site has taken another configuration */
};

const char *tree_leaf_name(int leaf);

/* False while a device is first asked: then there is nothing true to say of it. */
bool tree_can_tell(const struct device *device);

/* These return a document or a string, which the caller deletes, or NULL if there is none. */
cJSON *tree_device_value(const struct tree *tree, const struct device *device, int leaf);
cJSON *tree_value(const struct tree *tree, const char *topic);

bool tree_has_value(const struct tree *tree, const char *topic);

/* The device of a chain that is configured, or NULL. */
const struct device *tree_find_chain(const struct tree *tree, const char *name);

#endif
