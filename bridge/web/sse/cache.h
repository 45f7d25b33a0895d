/* Formats server-sent events, and caches the costly parts that every stream's reader needs. */
#ifndef SICP2MQTT_WEB_SSE_CACHE_H
#define SICP2MQTT_WEB_SSE_CACHE_H

#include "site/payload.h"
#include "util/json.h"

/* Returns an event, which the caller frees. Deletes `payload`; NULL says that the topic is gone. */
char *cache_format_event(const char *path, const char *leaf, cJSON *payload);

/* Starts zeroed. Readers keep pace with each other, so a few places serve any number of devices. */
struct sse_cache {
    struct sse_cached_state {
        const struct device *device;
        uint64_t revision;
        char *text;
    } states[32];
    struct sse_cached_properties {
        struct payload_kind kind;
        char *text;
    } properties[16];
    size_t next_properties; /* the place to fill next */
};

/* Returns the event with the device's state, valid until the next call, or NULL if it has none. */
const char *cache_state(struct sse_cache *cache, const struct device *device);

/*
 * Returns the `properties` of a display's `info` as JSON, valid until the next call. Returns NULL
 * for a display that is gone, and for any other kind of device.
 */
const char *cache_properties(struct sse_cache *cache, const struct device *display);

/* Returns `info` as topic_payload() would, but faster, and in a form that can only be printed. */
cJSON *cache_info(struct sse_cache *cache, const struct device *device);

/* Call this at the end, and after a reload, which may change a state without a new revision. */
void cache_clear(struct sse_cache *cache);

#endif
