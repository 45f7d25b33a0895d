/* The bridge as a whole: chains on their lines, MQTT and HTTP, in one loop. */
#ifndef SICP2MQTT_DAEMON_DAEMON_H
#define SICP2MQTT_DAEMON_DAEMON_H

#include "config/config.h"

/* Runs the loop on this thread until SIGTERM or SIGINT. False if it cannot start. */
bool daemon_run(const struct config *config, struct error *error);

#endif
