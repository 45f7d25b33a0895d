/* Serves a simulated cable in real time, on a pseudo-terminal or a TCP port. */
#ifndef SICP2MQTT_SIM_SERVER_H
#define SICP2MQTT_SIM_SERVER_H

#include "sim/sim_chain.h"
#include "util/parse.h"

/*
 * Serves on a pseudo-terminal behind the symlink `link`, or else on the address `listen`, until
 * SIGTERM or SIGINT. Prints "ready PORT" first, and then answers each line of standard input, for
 * sim_control(), with one line: "ok", "ok VALUE" or "error: CAUSE".
 */
bool sim_serve(struct sim_chain *sim, const struct sicp_library *library, const char *link,
               const struct address *listen, struct error *error);

#endif
