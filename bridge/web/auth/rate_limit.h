/* Slows down the guessing of the password, for each peer by itself. */
#ifndef SICP2MQTT_WEB_AUTH_RATE_LIMIT_H
#define SICP2MQTT_WEB_AUTH_RATE_LIMIT_H

#include "util/common.h"

/* A peer has this many wrong guesses, and regains one in every period. */
#define GUESSES_ALLOWED 10
#define GUESSES_PERIOD SECONDS(10)
#define GUESSES_MAX_PEERS 64

/* Starts zeroed. */
struct guesses {
    /* Peers that find no place share the last, so that changing address gains little. */
    struct guesser {
        char peer[64];
        usec_t clear_at; /* when it has all its guesses back */
    } guessers[GUESSES_MAX_PEERS + 1];
};

/* How long the peer must wait before its password is looked at, or 0. */
usec_t guesses_wait(struct guesses *guesses, const char *peer, usec_t now);

void guesses_count_wrong(struct guesses *guesses, const char *peer, usec_t now);

#endif
