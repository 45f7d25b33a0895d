/* Slows down the guessing of the password, for each peer separately. */
#ifndef SICP2MQTT_WEB_AUTH_RATE_LIMIT_H
#define SICP2MQTT_WEB_AUTH_RATE_LIMIT_H

#include "util/common.h"

/* A peer has this many wrong guesses, and regains one in every period. */
#define RATE_LIMIT_BURST 10
#define RATE_LIMIT_PERIOD SECONDS(10)
#define RATE_LIMIT_MAX_PEERS 64

/* Starts zeroed. */
struct rate_limit {
    /* Peers that find no free slot share the last one, so that changing address gains little. */
    struct rate_limit_peer {
        char peer[64];
        usec_t clear_at; /* when the peer has all its guesses back */
    } peers[RATE_LIMIT_MAX_PEERS + 1];
};

/* Returns how long the peer must wait before its password is looked at, or 0. */
usec_t rate_limit_wait(struct rate_limit *rate_limit, const char *peer, usec_t now);

void rate_limit_count_failure(struct rate_limit *rate_limit, const char *peer, usec_t now);

#endif
