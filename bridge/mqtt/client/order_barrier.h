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

struct held_message {
    struct held_message *next;
    bool retain;
    char *payload;
    char topic[];
};

/* Starts zeroed. */
struct order_barrier {
    bool up;       /* a retained message is unconfirmed */
    uint32_t mark; /* of the last retained message */
    struct held_message *first;
    struct held_message *last;
};

/* Keeps a copy if the message must wait, and returns whether it did. */
bool order_barrier_hold(struct order_barrier *barrier, const char *topic, const char *payload,
                        bool retain);

/* Call this when a retained message has been sent, and flow control has counted it. */
void order_barrier_raise(struct order_barrier *barrier, const struct flow_control *flow);

/* Lowers the barrier once its mark is confirmed, or heartbeats are overdue. */
void order_barrier_update(struct order_barrier *barrier, const struct flow_control *flow,
                          usec_t now);

/* The next message that may go now, to be released with free(); or NULL. */
struct held_message *order_barrier_pop(struct order_barrier *barrier);

void order_barrier_clear(struct order_barrier *barrier);

#endif
