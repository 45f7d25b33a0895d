/* The reads that nobody asks for: which value of which display is read next. */
#ifndef SICP2MQTT_CHAIN_POLLS_H
#define SICP2MQTT_CHAIN_POLLS_H

#include "source.h"

enum polls_kind {
    POLLS_FAST = SICP_POLL_FAST,
    POLLS_NORMAL = SICP_POLL_NORMAL,
    POLLS_SLOW = SICP_POLL_SLOW,
    POLLS_OFFLINE, /* calls to displays that have gone silent */
    POLLS_CONTACT, /* the first calls, after start or after the port's return */
};

/* The sources whose work polls keep out of the way of, or help along. */
struct polls_peers {
    const struct source *writes;
    const struct source *scan;
    struct source *identify;
};

struct source *polls_new(const struct source_context *context, struct polls_peers peers);

#endif
