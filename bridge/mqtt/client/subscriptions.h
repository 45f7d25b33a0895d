/* The subscriptions that the broker has yet to answer. It has no clock, and no I/O but the log. */
#ifndef SICP2MQTT_MQTT_CLIENT_SUBSCRIPTIONS_H
#define SICP2MQTT_MQTT_CLIENT_SUBSCRIPTIONS_H

#include "flow_control.h"

/* A broker may deny a subscription by closing the connection, so the bridge can give some up. */
enum subscription_need {
    SUBSCRIPTION_NEEDED,
    SUBSCRIPTION_WANTED,   /* older access lists lack it; giving it up is logged */
    SUBSCRIPTION_OPTIONAL, /* it is given up in silence */
};

struct subscription {
    struct subscription *next;
    uint32_t mark; /* which its answer will carry, and no other */
    enum subscription_need need;
    unsigned tries;
    usec_t tried_at;
    char filter[];
};

/* Starts zeroed. */
struct subscriptions {
    struct subscription *unanswered;
    unsigned losses[SUBSCRIPTION_OPTIONAL + 1]; /* of connections in a row, by suspected need */
};

/* Returns false once subscriptions of that need seem to end the connection. */
bool subscriptions_allow(const struct subscriptions *subscriptions, enum subscription_need need);

void subscriptions_add(struct subscriptions *subscriptions, const char *filter, uint32_t mark,
                       enum subscription_need need, usec_t now);

/* Takes the subscription with that mark off the list. Returns whether a needed one was there. */
bool subscriptions_answer(struct subscriptions *subscriptions, uint32_t mark, bool denied);

/*
 * Returns a subscription to send again, because the broker has read past it without answering; or
 * NULL. After a few tries a subscription counts as made, since only its answers may be lost.
 */
const struct subscription *subscriptions_next_to_repeat(struct subscriptions *subscriptions,
                                                        const struct flow_control *flow,
                                                        usec_t now);

/* The connection has broken, perhaps because of a subscription on the list. */
void subscriptions_connection_lost(struct subscriptions *subscriptions);
void subscriptions_clear(struct subscriptions *subscriptions);

#endif
