/*
 * The values of one display, and until when each is trusted. Those that change a value return
 * whether it is another now.
 */
#ifndef SICP2MQTT_DISPLAY_VALUES_H
#define SICP2MQTT_DISPLAY_VALUES_H

#include "display/display.h"

/* Starts zeroed. */
struct values {
    const struct sicp_model *model;
    const struct sicp_property *life_sign; /* of the model, or NULL */
    struct slot *slots;                    /* one for each of its properties */
};

/* All but power are then unknown and due. */
void values_set_model(struct values *values, const struct sicp_model *model, usec_t now);
void values_free(struct values *values);

int values_get(const struct values *values, const struct sicp_property *property);
bool values_set(struct values *values, const struct sicp_property *property, int value, usec_t now);

/* Whether this run has had a say, so that what an earlier run knew is out of date. */
bool values_is_learnt(const struct values *values, const struct sicp_property *property);
void values_mark_learnt(struct values *values, const struct sicp_property *property);
void values_recall(struct values *values, const struct sicp_property *property, int value);

/* Whether a clock that shows `reading` has only run on since its value was set. */
bool values_clock_runs_true(const struct values *values, const struct sicp_property *clock,
                            int reading, usec_t now);

/* ---- When to read them ---- */

usec_t values_due(const struct values *values, const struct sicp_property *property);
struct display_due values_first_due(const struct values *values, enum sicp_poll_class pace);
void values_set_due(struct values *values, const struct sicp_property *property, usec_t due);

/* Both make values due by then at the latest. The second also forgives their failed reads. */
void values_doubt(struct values *values, const struct sicp_property *property, usec_t now);
void values_doubt_all(struct values *values, usec_t now);

/* ---- Reads that bring no value ---- */

/* Returns whether so many have failed in a row that the value is to be given up. */
bool values_count_failure(struct values *values, const struct sicp_property *property);
void values_count_success(struct values *values, const struct sicp_property *property);

/* True only the first time, so that the log is told once. */
bool values_first_complaint(struct values *values, const struct sicp_property *property);

/* How long after a read the next is due, given the `period` of a value that is read well. */
usec_t values_next_delay(const struct values *values, const struct sicp_property *property,
                         usec_t period, bool answered);

#endif
