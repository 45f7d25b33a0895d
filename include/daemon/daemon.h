/* The bridge as a whole: chains on their lines, MQTT and HTTP, in one loop. */
#ifndef SICP2MQTT_DAEMON_DAEMON_H
#define SICP2MQTT_DAEMON_DAEMON_H

#include "config/config.h"

/*
 * Runs the loop on this thread until SIGTERM or SIGINT. False if it cannot start. It takes over
 * `config`, and each reload goes by the flags in it.
 */
bool daemon_run(struct config *config, struct error *error);

#endif
