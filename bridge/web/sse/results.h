/* The results that a stream's reader has asked for, while they wait behind the states. */
#ifndef SICP2MQTT_WEB_SSE_RESULTS_H
#define SICP2MQTT_WEB_SSE_RESULTS_H

#include "util/text.h"

#define RESULTS_MAX_TOKEN 64

/* Starts zeroed. It owns both. */
struct results {
    char *token; /* by which commands name the stream, or NULL */
    struct text waiting;
};

bool results_is_token(const char *token);

/* `payload` is JSON on one line. */
void results_add(struct results *results, const char *payload);

/* So many wait that the reader must be given up. */
bool results_overflow(const struct results *results);

/* Moves all that wait to the end of `events`. */
void results_take(struct results *results, struct text *events);

void results_free(struct results *results);

#endif
