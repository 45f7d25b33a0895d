/*
 * Publishes bridge/problems. Access lists from before this topic do not allow it, and some brokers
 * close the connection on a message that they deny. After three such losses in a row the bridge
 * does without the topic, so that everything else keeps working.
 */
#ifndef SICP2MQTT_MQTT_PROBLEMS_TOPIC_H
#define SICP2MQTT_MQTT_PROBLEMS_TOPIC_H

#include "client/client.h"

/* Starts zeroed, but for `site` and `client`. */
struct problems_topic {
    const struct site *site;
    struct client *client;
    bool is_current; /* the broker has the list as of `revision` */
    uint64_t revision;
    usec_t not_before;

    enum {
        PROBLEMS_UNTRIED, /* on this connection */
        PROBLEMS_SENT,    /* as `mark`, which the broker has yet to confirm */
        PROBLEMS_ALLOWED,
    } permission;
    uint32_t mark;
    unsigned losses;
};

/* Publishes the list if that is due. Returns when to call again, or NEVER to wait for a change. */
usec_t problems_topic_update(struct problems_topic *topic, usec_t now);

/* Call this on each new connection. */
void problems_topic_connected(struct problems_topic *topic);

#endif
