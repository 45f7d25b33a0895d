/* Scenarios for what the manuals leave open. A test's check runs on one display with default
 * settings, for each of the six models, and with power sent by address and by broadcast. */
#ifndef SICP2MQTT_TESTS_UNIT_SCENARIO_H
#define SICP2MQTT_TESTS_UNIT_SCENARIO_H

#include "rig.h"

struct scenario {
    struct rig *rig;
    const struct sicp_model *model;
    bool by_broadcast;
    const char *source; /* not the source that the display starts with */
};

void for_each_scenario(void (*check)(const struct scenario *scenario));
bool scenario_reads(const struct scenario *scenario, const char *property);

/* `faults` are as on the simulator's command line, but with commas: "warm-up 5s,stale-ack on". */
void scenario_set_faults(const struct scenario *scenario, const char *faults);

/* Gives the display the faults in `standby`, leaves it off for a minute, and then adds `faults`. */
void scenario_leave_off(const struct scenario *scenario, const char *standby, const char *faults);

void scenario_send_power(const struct scenario *scenario, const char *value,
                         struct rig_result *result);

/* These two fail the test if there is no outcome within `limit`. */
enum chain_outcome scenario_await(const struct scenario *scenario, const struct rig_result *result,
                                  usec_t limit);
enum chain_outcome scenario_set_power(const struct scenario *scenario, const char *value,
                                      usec_t limit);

/* Asserts the value both in the display and in the engine's state. */
void scenario_assert_holds(const struct scenario *scenario, const char *property,
                           const char *value);
void scenario_assert_nothing_more_is_written(const struct scenario *scenario);

#endif
