/* The subscriptions that the broker has yet to answer. It has no I/O and no clock. */
#ifndef SICP2MQTT_MQTT_SUBSCRIPTIONS_H
#define SICP2MQTT_MQTT_SUBSCRIPTIONS_H

#include "flow.h"

struct subscription {
    struct subscription *next;
    uint32_t mark; /* which its answer will carry, and no other */
    bool optional;
    unsigned tries;
    usec_t tried_at;
    char filter[];
};

/* Starts zeroed. */
struct subscriptions {
    struct subscription *unanswered;
};

void subscriptions_add(struct subscriptions *subscriptions, const char *filter, uint32_t mark,
                       bool optional, usec_t now);

/* Takes it off the list, if it is on it. Returns whether it was, and was not optional. */
bool subscriptions_answer(struct subscriptions *subscriptions, uint32_t mark);

/*
 * One that the broker has read past without answering, and that is to be sent again now; or NULL.
 * After a few tries it is taken to be in force, since only its answers may be getting lost.
 */
const struct subscription *subscriptions_next_to_repeat(struct subscriptions *subscriptions,
                                                        const struct flow *flow, usec_t now);

/* Empties the list. Returns whether an optional one was on it. */
bool subscriptions_clear(struct subscriptions *subscriptions);

#endif
