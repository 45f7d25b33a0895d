/* The ways in which a simulated display can be awkward. All zero is a well-behaved one. */
#ifndef SICP2MQTT_SIM_FAULTS_H
#define SICP2MQTT_SIM_FAULTS_H

#include "util/error.h"

struct sim_faults {
    usec_t delay;
    usec_t min_gap;
    usec_t warm_up;
    int loss; /* percent */
    int noise;
    bool echo;
    bool silent_standby;
    bool refusing_standby;
    bool silent_warm_up;
    bool silent_unknown;
    bool ignore_wildcard;
};

enum sim_fault_kind {
    SIM_FAULT_SWITCH,
    SIM_FAULT_PERCENT,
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
