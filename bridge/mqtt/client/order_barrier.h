/*
 * Keeps a message that is not retained from overtaking retained ones. It has no I/O.
 *
 * MQTT orders messages only within a topic, and a broker may store a retained one before it passes
 * it on. Then a result would come before the state that it led to; aedes even drops the state. So
 * such a message, and all after it, waits until the retained ones before it are confirmed.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_ORDER_BARRIER_H
#define SICP2MQTT_MQTT_CLIENT_ORDER_BARRIER_H

#include "flow_control.h"

struct fenced {
    struct fenced *next;
    bool retain;
    char *payload;
    char topic[];
};

/* Starts zeroed. */
struct fence {
    bool up;       /* a retained message is unconfirmed */
    uint32_t mark; /* of the last of those */
    struct fenced *first;
    struct fenced *last;
};

/* Keeps a copy if the message must wait, and returns whether it did. */
bool fence_hold(struct fence *fence, const char *topic, const char *payload, bool retain);

/* A retained message was sent, and the flow has counted it. */
void fence_raise(struct fence *fence, const struct flow *flow);

/* Follows the flow. It also gives way once heartbeats are overdue, so that it can stop nothing. */
void fence_follow(struct fence *fence, const struct flow *flow, usec_t now);

/* The next message that may go now, to be released with free(); or NULL. */
struct fenced *fence_release(struct fence *fence);

void fence_clear(struct fence *fence);

#endif
