/* The values of one display, and how fresh each is. */
#ifndef SICP2MQTT_DISPLAY_VALUES_H
#define SICP2MQTT_DISPLAY_VALUES_H

#include "display/display.h"

/* Starts zeroed. */
struct values {
    const struct sicp_model *model;
    const struct sicp_property *liveness; /* of the model, or NULL */
    struct value_slot *slots;             /* one for each of the model's properties */
    struct freshness *freshness;          /* one for each of them too */

    /* What was written while no model was known to tell its meaning; NULL while there is none. */
    struct early_write *early_writes;
    size_t early_write_count;
};

/* All values but power are then due, and unknown unless an early write has set them. */
void values_set_model(struct values *values, const struct sicp_model *model, usec_t now);
void values_free(struct values *values);

/* Keeps a write, and its reply or NULL, for the next model. Only the last few are kept. */
void values_note_early_write(struct values *values, const struct sicp_frame *write,
                             const struct sicp_frame *reply);

int values_get(const struct values *values, const struct sicp_property *property);
/* Returns whether the value has changed. */
bool values_set(struct values *values, const struct sicp_property *property, int value, usec_t now);

/* Whether this run has learnt the value, so that what an earlier run knew is out of date. */
bool values_is_learnt(const struct values *values, const struct sicp_property *property);
void values_mark_learnt(struct values *values, const struct sicp_property *property);
void values_restore(struct values *values, const struct sicp_property *property, int value);

/* Whether a clock that shows `reading` has only run on since its value was set. */
bool values_clock_runs_true(const struct values *values, const struct sicp_property *clock,
                            int reading, usec_t now);

struct freshness *values_freshness(const struct values *values,
                                   const struct sicp_property *property);

/* Whether any readable value has never been asked for. */
bool values_any_never_read(const struct values *values);

/* These two make values due for a read, and reset their counts of failed reads. */
void values_mark_all_stale(struct values *values, usec_t now);
void values_mark_stale_but_power(struct values *values, usec_t now);

/* Returns true only the first time for each property, so that the log is warned once. */
bool values_first_warning(struct values *values, const struct sicp_property *property);

#endif
