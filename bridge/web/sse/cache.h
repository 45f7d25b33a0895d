/* Server-sent events as text, and a stock of the parts that are wanted again and again. */
#ifndef SICP2MQTT_WEB_SSE_CACHE_H
#define SICP2MQTT_WEB_SSE_CACHE_H

#include "site/payload.h"
#include "util/json.h"

/* One event's text, for the caller to free. Deletes `payload`; NULL says that the topic is gone. */
char *events_make(const char *path, const char *leaf, cJSON *payload);

/* Starts zeroed. Readers keep pace with each other, so a few places serve any number of devices. */
struct events_stock {
    struct events_state {
        const struct device *device;
        uint64_t revision;
        char *text;
    } states[32];
    struct events_properties {
        struct payload_kind kind;
        char *text;
    } properties[16];
    size_t next_properties; /* the place to fill next */
};

/* The event with the device's state, or NULL if it has none. It lasts until the next call. */
const char *events_state(struct events_stock *stock, const struct device *device);

/* The `properties` of its `info` as JSON, until the next call; NULL if a group, or gone. */
const char *events_properties(struct events_stock *stock, const struct device *display);

/* As topic_payload() for `info`, but quicker, and only fit to be printed. */
cJSON *events_info(struct events_stock *stock, const struct device *device);

/* After a reload, which may change a state without a new revision, and at the end. */
void events_clear(struct events_stock *stock);

#endif
