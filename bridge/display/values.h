/*
 * The values of one display, and how fresh each is. Those that change a value return
 * whether it is another now.
 */
#ifndef SICP2MQTT_DISPLAY_VALUES_H
#define SICP2MQTT_DISPLAY_VALUES_H

#include "display/display.h"

/* Starts zeroed. */
struct values {
    const struct sicp_model *model;
    const struct sicp_property *heartbeat; /* of the model, or NULL */
    struct value_slot *slots;              /* one for each of its properties */
    struct freshness *freshness;           /* likewise */
};

/* All but power are then unknown and due. */
void values_set_model(struct values *values, const struct sicp_model *model, usec_t now);
void values_free(struct values *values);

int values_get(const struct values *values, const struct sicp_property *property);
bool values_set(struct values *values, const struct sicp_property *property, int value, usec_t now);

/* Whether this run has had a say, so that what an earlier run knew is out of date. */
bool values_is_learnt(const struct values *values, const struct sicp_property *property);
void values_mark_learnt(struct values *values, const struct sicp_property *property);
void values_restore(struct values *values, const struct sicp_property *property, int value);

/* Whether a clock that shows `reading` has only run on since its value was set. */
bool values_clock_runs_true(const struct values *values, const struct sicp_property *clock,
                            int reading, usec_t now);

struct freshness *values_freshness(const struct values *values,
                                   const struct sicp_property *property);

/* Whether any that can be read has never been asked for. */
bool values_any_never_read(const struct values *values);

/* Both make values due, and forgive their failed reads. */
void values_mark_all_stale(struct values *values, usec_t now);
void values_mark_stale_but_power(struct values *values, usec_t now);

/* True only the first time, so that the log is told once. */
bool values_first_warning(struct values *values, const struct sicp_property *property);

#endif
