/* The port on which an examination runs: raw frames, the user's signals, and progress. */
#ifndef SICP2MQTT_CLI_EXAMINE_PORT_H
#define SICP2MQTT_CLI_EXAMINE_PORT_H

#include "chain_runner.h"
#include "examine/examine.h"

/* Runs the examination on the open port of `runner`. Meanwhile SIGINT, SIGTERM and SIGHUP only ask
 * it to stop. `fault` gets the cause if the port was lost on the way, and is empty otherwise. */
struct examination *examine_port_run(struct chain_runner *runner,
                                     const struct examine_options *options, struct error *fault);

#endif
