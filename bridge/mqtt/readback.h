/*
 * Reads what an earlier run left retained, before anything is published over it.
 *
 * MQTT does not say when retained messages come, in what order, or that the last has come, and at
 * QoS 0 any may be lost. So this waits for two things:
 *
 * - Our own retained info, which is asked for last. It must exist, and shows how far behind the
 *   broker is. After it, nothing new may have come for as long again.
 * - If there is any trace of an earlier run, the info and state of every display and group. What is
 *   missing is asked for again, and given some seconds, since it may be new to the configuration.
 *
 * Whatever comes later still is taken in as well; see retained_cache_restore().
 */
#ifndef SICP2MQTT_MQTT_READBACK_H
#define SICP2MQTT_MQTT_READBACK_H

#include "echo_check.h"
#include "retained_cache.h"

/* Its owner fills in the first three, and zeroes the rest for each connection. */
struct readback {
    struct retained_cache *cache;
    struct client *client;
    const struct echo_check *echo_check;

    size_t step;     /* how many subscriptions have been made */
    bool asked_all;  /* the last of them, for our own info, too */
    usec_t asked_at; /* for that */
    usec_t repeated_at;
    bool heard_own;
    usec_t lag; /* until it was heard */
    bool found_earlier_run;
    usec_t progress_at; /* when anything last came that had not come before */
};

/* Whether it is over, with its subscriptions ended. If not, `*again_at` is when to call it next. */
bool readback_advance(struct readback *readback, usec_t now, usec_t *again_at);

/* A retained message of an earlier run has come, and for the first time. */
void readback_on_retained(struct readback *readback, usec_t now);
void readback_on_own_info(struct readback *readback, usec_t now);

#endif
