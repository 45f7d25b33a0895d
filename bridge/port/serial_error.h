/* Says why a serial device would not open, in words that an installer can act on. */
#ifndef SICP2MQTT_PORT_SERIAL_ERROR_H
#define SICP2MQTT_PORT_SERIAL_ERROR_H

#include "util/error.h"

/* Sets the error's code and sentence for the errno `cause`, and returns false. */
bool serial_error_explain(const char *path, int cause, struct error *error);

#endif
