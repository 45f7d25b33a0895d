/* Opens serial devices and pseudo-terminals. */
#ifndef SICP2MQTT_PORT_SERIAL_H
#define SICP2MQTT_PORT_SERIAL_H

#include "transport.h"
#include "util/error.h"

/* Opens the device as 8N1 without handshake, and locks it. An error has a FAULT_PORT_* code. */
bool serial_open(struct port *port, const char *path, int baud, struct error *error);

/* Whether `path` still leads to the device that is open. */
bool serial_is_current(const struct port *port, const char *path);

#endif
