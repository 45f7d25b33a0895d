/* The bridge as a whole: chains on their lines, MQTT and HTTP, in one loop. */
#ifndef SICP2MQTT_DAEMON_DAEMON_H
#define SICP2MQTT_DAEMON_DAEMON_H

#include "config/config.h"

/*
 * Runs the loop on this thread until SIGTERM or SIGINT. Returns false if the bridge cannot start.
 * The daemon takes ownership of `config`, and each reload uses the flags in it.
 */
bool daemon_run(struct config *config, struct error *error);

#endif
