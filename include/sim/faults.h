/*
 * The ways in which a simulated display can misbehave. With all fields zero, it behaves well.
 * Faults can be combined: where several apply, the first of silent, error, refusing and forgetful
 * wins.
 */
#ifndef SICP2MQTT_SIM_FAULTS_H
#define SICP2MQTT_SIM_FAULTS_H

#include "util/error.h"

struct sim_faults {
    usec_t delay;
    usec_t min_gap;
    usec_t warm_up;
    usec_t cool_down;
    int loss; /* percent */
    int noise;
    int volume_limit;
    bool echo;
    bool silent_standby;
    bool error_standby;
    bool refusing_standby;
    bool forgetful_standby;
    bool stale_signal;
    bool silent_warm_up;
    bool error_warm_up;
    bool refusing_warm_up;
    bool forgetful_warm_up;
    bool silent_no_signal;
    bool refusing_no_signal;
    bool ignore_first_on;
    bool unacknowledged_power;
    bool stale_ack;
    bool silent_unknown;
    bool ignore_wildcard;
    bool reset_from_wildcard;
    bool ack_from_old_id;
    bool read_as_write;
};

enum sim_fault_kind {
    SIM_FAULT_SWITCH,
    SIM_FAULT_PERCENT,
    SIM_FAULT_NUMBER,
    SIM_FAULT_DURATION,
};

/* One table serves the flags of `simulate`, their help, and the command "fault". */
struct sim_fault {
    const char *name; /* NULL ends the table */
    enum sim_fault_kind kind;
    size_t offset;
    const char *help;
};
extern const struct sim_fault sim_fault_table[];

bool sim_faults_set(struct sim_faults *faults, const char *name, const char *value,
                    struct error *error);

#endif
