/*
 * For what the manuals leave open: one display with default settings, on which a case is tried with
 * each of the six models, by address and by broadcast.
 */
#ifndef SICP2MQTT_TESTS_UNIT_TRIAL_H
#define SICP2MQTT_TESTS_UNIT_TRIAL_H

#include "rig.h"

struct trial {
    struct rig *rig;
    const struct sicp_model *model;
    bool by_broadcast;
    const char *source; /* another than the display starts with */
};

void for_each_trial(void (*check)(const struct trial *trial));
bool trial_reads(const struct trial *trial, const char *property);

/* `faults` are as on the simulator's command line, but with commas: "warm-up 5s,stale-ack on". */
void trial_give(const struct trial *trial, const char *faults);

/* Leaves it off for a minute, and then with `faults`. */
void trial_put_to_bed(const struct trial *trial, const char *standby, const char *faults);

void trial_send_power(const struct trial *trial, const char *value, struct fate *fate);

/* Both fail the test if there is no outcome within `limit`. */
enum chain_outcome trial_await(const struct trial *trial, const struct fate *fate, usec_t limit);
enum chain_outcome trial_set_power(const struct trial *trial, const char *value, usec_t limit);

/* Of both the display and the engine's state. */
void trial_assert_holds(const struct trial *trial, const char *property, const char *value);
void trial_assert_nothing_more_is_written(const struct trial *trial);

#endif
