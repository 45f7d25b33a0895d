/* The control commands that change a running simulation, such as "unplug 3". */
#ifndef SICP2MQTT_SIM_CONTROL_H
#define SICP2MQTT_SIM_CONTROL_H

#include "sim/sim_chain.h"

extern const char sim_control_help[];

/* Executes one line. `answer` gets the value that was asked for, an empty text, or the error. */
bool sim_control(struct sim_chain *sim, const struct sicp_library *library, const char *line,
                 usec_t now, struct error *answer);

#endif
