/*
 * Reads what an earlier run left retained, before anything is published over it.
 *
 * MQTT does not say when retained messages come, in what order, or that the last has come, and at
 * QoS 0 any may be lost. So this waits for two things:
 *
 * - Our own retained info, which is asked for last. Its delay shows how far the broker lags, and
 *   the read-back goes on until nothing new has come for that long.
 * - If there is any trace of an earlier run, the info and state of every display and group. What is
 *   missing is asked for again, and given some seconds, since it may be new to the configuration.
 *
 * If storage has restored every device, and the broker has nothing newer, nothing counts as
 * missing, and the waiting ends after a second at most. The read-back then only finds what must be
 * cleared.
 *
 * A message that comes even later is restored too; see retained_cache_restore().
 */
#ifndef SICP2MQTT_MQTT_READBACK_H
#define SICP2MQTT_MQTT_READBACK_H

#include "echo_check.h"
#include "retained_cache.h"

/* The session sets `cache`, `client` and `echo_check`, and zeroes the rest for each connection. */
struct readback {
    struct retained_cache *cache;
    struct client *client;
    struct echo_check *echo_check;

    size_t step;    /* how many subscriptions have been made */
    bool asked_all; /* our own info has been asked for, at `asked_at` */
    usec_t asked_at;
    usec_t repeated_at;
    bool heard_own;
    usec_t lag; /* how long our own info took to come */
    bool found_earlier_run;
    usec_t progress_at; /* when anything last came that had not come before */
};

/* Returns true, and unsubscribes, once the read-back is over. Otherwise sets when to call again. */
bool readback_advance(struct readback *readback, usec_t now, usec_t *again_at);

/* Call the first for each of an earlier run's messages that is new, the second for our own info. */
void readback_on_retained(struct readback *readback, usec_t now);
void readback_on_own_info(struct readback *readback, usec_t now);

#endif
