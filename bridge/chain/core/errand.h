/* Work for no one display, of which one piece can wait while another is in flight. */
#ifndef SICP2MQTT_CHAIN_CORE_ERRAND_H
#define SICP2MQTT_CHAIN_CORE_ERRAND_H

#include "chain/chain.h"

/* Starts zeroed, but for the first two. Each piece is completed exactly once, as ID 0. */
struct errand {
    const struct chain_listener *listener;
    const char *property; /* for completions; may be NULL */
    struct errand_piece {
        bool present;
        void *token;
    } waiting, in_flight;
};

/* The one that was waiting is superseded. */
void errand_add(struct errand *errand, void *token);
void errand_start(struct errand *errand);
void errand_end(struct errand *errand, enum chain_outcome outcome);
void errand_cancel(struct errand *errand);

#endif
