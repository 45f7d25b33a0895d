/*
 * What one reader has been told of the tree, and the server-sent events that bring it up to date.
 * It keeps a hash of each value and no queue, so a slow reader costs nothing and skips to the
 * newest.
 */
#ifndef SICP2MQTT_WEB_SSE_DIFF_H
#define SICP2MQTT_WEB_SSE_DIFF_H

#include "base/topics.h"
#include "cache.h"

/* Starts zeroed, but for `tree`, `stock` and `abridges`. */
struct news {
    const struct tree *tree;
    struct events_stock *stock; /* shared with the other readers */
    struct told *devices;       /* by index */
    size_t device_count;
    uint64_t info;
    uint64_t broker;
    uint64_t status;
    bool abridges;       /* the reader takes "same" for properties like the last that it got */
    uint64_t properties; /* the hash of those, or 0 */
};

/* Each appends an event for every value that the reader does not have. */
void news_of_device(struct news *news, const struct device *device, struct text *events);
void news_of_bridge(struct news *news, struct text *events);

/* Says once that the bridge is online, which tells the reader that it now has every value. */
void news_complete(struct news *news, struct text *events);

void news_free(struct news *news);

#endif
