/* Serves a simulated chain in real time, on a pseudo-terminal or a TCP port. */
#ifndef SICP2MQTT_SIM_SERVER_H
#define SICP2MQTT_SIM_SERVER_H

#include "sim/sim_chain.h"
#include "util/parse.h"

/*
 * Serves on a pseudo-terminal behind a symlink at `path`, or if that is NULL on the address
 * `listen`, until SIGTERM or SIGINT. Prints "ready PORT" first. Then passes each line of standard
 * input to sim_control(), and answers with one line: "ok", "ok VALUE" or "error: CAUSE".
 */
bool sim_serve(struct sim_chain *sim, const struct sicp_library *library, const char *path,
               const struct address *listen, struct error *error);

#endif
