/* The bridge as a whole: chains on their lines, MQTT and HTTP, in one loop. */
#ifndef SICP2MQTT_DAEMON_DAEMON_H
#define SICP2MQTT_DAEMON_DAEMON_H

#include "config/config.h"

/*
 * Runs the loop on this thread until SIGTERM or SIGINT. False if it cannot start. It takes over
 * `config`, which was loaded by `flags`; each reload goes by those again.
 */
bool daemon_run(struct config *config, const struct config_flags *flags, struct error *error);

#endif
