/*
 * Remembers what one reader has been sent, and makes the events that bring it up to date. It keeps
 * a hash of each value and no queue, so a slow reader costs nothing and skips to the newest value.
 */
#ifndef SICP2MQTT_WEB_SSE_DIFF_H
#define SICP2MQTT_WEB_SSE_DIFF_H

#include "base/topics.h"
#include "cache.h"

/* Starts zeroed, but for `topics`, `cache` and `abridges`. */
struct sse_diff {
    const struct topics *topics;
    struct sse_cache *cache;     /* shared with the other readers */
    struct sent_device *devices; /* by index */
    size_t device_count;
    uint64_t info;
    uint64_t broker;
    uint64_t status;
    uint64_t problems;
    uint64_t problems_revision; /* the site's, as of `problems` */
    bool abridges;              /* repeated `properties` may be sent as "same" */
    uint64_t properties;        /* the hash of the last `properties` that were sent, or 0 */
};

/* These two append an event for every value that the reader does not have. */
void diff_device(struct sse_diff *diff, const struct device *device, struct text *events);
void diff_bridge(struct sse_diff *diff, struct text *events);

/*
 * Call this after the devices. It appends the list of problems if that has changed, and, once, that
 * the bridge is online, which tells the reader that it now has every value.
 */
void diff_mark_complete(struct sse_diff *diff, struct text *events);

void diff_free(struct sse_diff *diff);

#endif
