/*
 * Publishes the topics that older access lists do not allow: bridge/problems, bridge/event, and
 * each display's usage. client/permissions.h says how the bridge does without one that is denied.
 */
#ifndef SICP2MQTT_MQTT_OPTIONAL_TOPICS_H
#define SICP2MQTT_MQTT_OPTIONAL_TOPICS_H

#include "client/permissions.h"
#include "site/change.h"

/* Starts zeroed, but for `site` and `client`. */
struct optional_topics {
    const struct site *site;
    struct client *client;
    struct permissions permissions;

    uint64_t
        problems_revision; /* as last published, plus 1; or 0 if the broker may lack the list */
    usec_t problems_not_before;

    struct queued_event *events;
    struct queued_event *last_event;
    size_t event_count;

    uint64_t usage_revision; /* as `problems_revision` */
    int64_t *usage;          /* by device: what was last published, or 0 */
    size_t usage_count;
};

/* Leaves the struct as it started, and fit to be used for another broker. */
void optional_topics_free(struct optional_topics *topics);

/* Keeps the change until it can be published, for up to a minute. */
void optional_topics_add_event(struct optional_topics *topics, const struct change *change,
                               usec_t now);

/* Has the retained topics published again, because messages may have been lost. */
void optional_topics_repeat(struct optional_topics *topics);

/* Publishes what is due. Returns when to call again, or NEVER to wait for a change or for room. */
usec_t optional_topics_update(struct optional_topics *topics, usec_t now);

/* Publishes the events that wait, and nothing else. */
void optional_topics_send_events(struct optional_topics *topics, usec_t now);

#endif
