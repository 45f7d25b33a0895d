/* How old one value of a display is, and what else speaks for reading it, or against that. */
#ifndef SICP2MQTT_DISPLAY_FRESHNESS_H
#define SICP2MQTT_DISPLAY_FRESHNESS_H

#include "util/common.h"

struct freshness {
    usec_t since;        /* when the value was last asked for, or written */
    usec_t stale_at;     /* from then on the value is due, however young; or NEVER */
    usec_t not_before;   /* no read is due before then, whatever else holds */
    usec_t confirmed_at; /* when the display last showed or took the value; 0 if that is in doubt */
    uint8_t failures;    /* reads in a row that brought no value */
    bool never_read;     /* the value has never been asked for, nor written */
    bool backed_off;     /* reads keep failing, so the period is much longer */
    bool has_worked;     /* the display has answered this read at some time */
    bool given_up;       /* the display keeps refusing or ignoring this read */
};

#define BACKOFF_FACTOR 20
#define LONGEST_BACKOFF_PERIOD SECONDS(900)

/* When the value is due for a read whatever its age, or NEVER. */
static inline usec_t freshness_stale_at(const struct freshness *freshness)
{
    return usec_max(freshness->stale_at, freshness->not_before);
}

/* When the value is due for a read, if it is trusted for `period`. This is inline because every
 * poll asks it of every value. */
static inline usec_t freshness_due(const struct freshness *freshness, usec_t period)
{
    if (freshness->backed_off) {
        period = usec_max(period, usec_min(period * BACKOFF_FACTOR, LONGEST_BACKOFF_PERIOD));
    }
    return usec_max(usec_min(freshness->since + period, freshness->stale_at),
                    freshness->not_before);
}

/* When the value was last read or written, or NEVER while a read is to show what it is now. */
static inline usec_t freshness_checked_at(const struct freshness *freshness)
{
    if (freshness->given_up) {
        return freshness->confirmed_at;
    }
    return freshness->stale_at == NEVER ? freshness->since : NEVER;
}

/* ---- For display/ alone ---- */

struct freshness freshness_make(usec_t now);
void freshness_mark_stale(struct freshness *freshness, usec_t from);

/* Returns whether so many reads have failed in a row that the value is to be given up. */
bool freshness_count_failure(struct freshness *freshness);

/* A read has ended; count a failure first. If the read brought no value, another is due soon. */
void freshness_on_read(struct freshness *freshness, usec_t asked_at, bool answered);

/* A liveness read has ended, which is never backed off. `again_at` may be NEVER. */
void freshness_on_liveness(struct freshness *freshness, usec_t asked_at, usec_t again_at);

/* A write has ended. Unless its effect is `certain`, a read is to decide. */
void freshness_on_write(struct freshness *freshness, bool certain, usec_t now);

#endif
