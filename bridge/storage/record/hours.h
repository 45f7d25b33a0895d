/*
 * Counts each display's time on, off, unknown and with a problem, in periods. A period ends when
 * any of those changes, so it normally holds only one kind of time, and a report is right to the
 * second. Only a display that flaps gets periods that mix several.
 *
 * Times here are seconds since 1970, and must not go back between two calls of hours_restart().
 */
#ifndef SICP2MQTT_STORAGE_RECORD_HOURS_H
#define SICP2MQTT_STORAGE_RECORD_HOURS_H

#include "rows.h"
#include "site/site.h"

/* Starts zeroed. */
struct hours {
    struct display_hours *displays; /* by the device's index */
    size_t display_count;
    struct period_row *ended; /* not stored yet, the oldest first */
    size_t ended_count;
    size_t ended_capacity;
    size_t ended_in_batch;
    int64_t reviewed_at;
};

void hours_free(struct hours *hours);

/* Call this for a display that may have changed. `now` is monotonic. */
void hours_update(struct hours *hours, const struct device *display, int64_t second, usec_t now);

/* A problem of the display has begun. It is counted at the next hours_update(). */
void hours_count_problem(struct hours *hours, const struct device *display);

/* Ends the periods that have grown too long. Call this every second. */
void hours_review(struct hours *hours, int64_t second, usec_t now);

/* Ends every period at `end`, and begins the next at `start`. The time between is not counted. */
void hours_restart(struct hours *hours, int64_t end, int64_t start);

/* Adds `jump` to the periods that were counted while the clock was not set. */
void hours_redate(struct hours *hours, int64_t jump);

/* Gives `rows` the periods that are not stored yet, up to `second`, as far as they have dates. */
void hours_copy_periods(struct hours *hours, int64_t second, struct rows *rows);

/* As above, for a transaction. hours_stored() must follow if that succeeds. */
void hours_begin_batch(struct hours *hours, int64_t second, struct rows *rows);

/* The display's total as of the batch, or -1 if it is not counted. */
int64_t hours_total_on(const struct hours *hours, const struct device *display);

/* Drops what the batch held, and gives the site each display's new total. */
void hours_stored(struct hours *hours, struct site *site);

#endif
