/* The commands that change a running simulation, as an installer's hands would. */
#ifndef SICP2MQTT_SIM_CONTROL_H
#define SICP2MQTT_SIM_CONTROL_H

#include "sim/sim_chain.h"

extern const char sim_control_help[];

/* Carries out one line. `answer` gets the value asked for, or nothing, or else the error. */
bool sim_control(struct sim_chain *sim, const struct sicp_library *library, const char *line,
                 usec_t now, struct error *answer);

#endif
