/* The subscriptions that the broker has yet to answer. It has no clock, and no I/O but the log. */
#ifndef SICP2MQTT_MQTT_CLIENT_SUBSCRIPTIONS_H
#define SICP2MQTT_MQTT_CLIENT_SUBSCRIPTIONS_H

#include "flow_control.h"

/* A broker may deny a subscription by closing the connection, so some are done without. */
enum subscription_need {
    SUBSCRIPTION_NEEDED,
    SUBSCRIPTION_WANTED,   /* an older access list lacks it; the log says if it is not to be had */
    SUBSCRIPTION_OPTIONAL, /* nothing is logged */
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
    unsigned losses[SUBSCRIPTION_OPTIONAL + 1]; /* of connections in a row, by the need to blame */
};

/* False once subscriptions of that need seem to end the connection. */
bool subscriptions_allow(const struct subscriptions *subscriptions, enum subscription_need need);

void subscriptions_add(struct subscriptions *subscriptions, const char *filter, uint32_t mark,
                       enum subscription_need need, usec_t now);

/* Takes it off the list, if it is on it. Returns whether it was, and was needed. */
bool subscriptions_answer(struct subscriptions *subscriptions, uint32_t mark, bool denied);

/*
 * One that the broker has read past without answering, and that is to be sent again now; or NULL.
 * After a few tries it is taken to be in force, since only its answers may be getting lost.
 */
const struct subscription *subscriptions_next_to_repeat(struct subscriptions *subscriptions,
                                                        const struct flow_control_control *flow,
                                                        usec_t now);

/* The connection has broken, perhaps over one on the list. */
void subscriptions_connection_lost(struct subscriptions *subscriptions);
void subscriptions_clear(struct subscriptions *subscriptions);

#endif
