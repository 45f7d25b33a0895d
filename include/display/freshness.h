/* How old one value of a display is, and what else speaks for reading it, or against that. */
#ifndef SICP2MQTT_DISPLAY_FRESHNESS_H
#define SICP2MQTT_DISPLAY_FRESHNESS_H

#include "util/common.h"

struct freshness {
    usec_t since;      /* it was last asked for, or written, then */
    usec_t stale_at;   /* from then on it is due, however young; or NEVER */
    usec_t not_before; /* whatever else holds */
    uint8_t failures;  /* reads in a row that brought no value */
    bool never_read;   /* it has never been asked for, nor written */
    bool backed_off;   /* its reads keep failing, so that its periods are much longer */
};

#define BACKOFF_FACTOR 20
#define LONGEST_BACKOFF_PERIOD SECONDS(900)

/* From when it is worth reading whatever its age, or NEVER. */
static inline usec_t freshness_stale_at(const struct freshness *freshness)
{
    return usec_max(freshness->stale_at, freshness->not_before);
}

/* From when it is worth reading, if it is trusted for `period`. Every poll asks this of every
 * value, which is why it is here. */
static inline usec_t freshness_due(const struct freshness *freshness, usec_t period)
{
    if (freshness->backed_off) {
        period = usec_max(period, usec_min(period * BACKOFF_FACTOR, LONGEST_BACKOFF_PERIOD));
    }
    return usec_max(usec_min(freshness->since + period, freshness->stale_at),
                    freshness->not_before);
}

/* ---- For display/ alone ---- */

struct freshness freshness_make(usec_t now);
void freshness_mark_stale(struct freshness *freshness, usec_t from);

/* Returns whether so many reads have failed in a row that the value is to be given up. */
bool freshness_count_failure(struct freshness *freshness);

/* A read is over, and its failure is counted. If it brought no value, another follows soon. */
void freshness_on_read(struct freshness *freshness, usec_t asked_at, bool answered);

/* Likewise for the read that shows life, which is never futile. `again_at` may be NEVER. */
void freshness_on_heartbeat(struct freshness *freshness, usec_t asked_at, usec_t again_at);

/* A write is over. Unless it is `certain`, a read is to decide. */
void freshness_on_write(struct freshness *freshness, bool certain, usec_t now);

#endif
