/* Compares a terminal's settings, which belong to the device and so are shared by all programs. */
#ifndef SICP2MQTT_PORT_TTY_SETTINGS_H
#define SICP2MQTT_PORT_TTY_SETTINGS_H

#include "util/text.h"

#include <termios.h>

/* Returns B9600 for a rate that the bridge does not offer. */
speed_t tty_settings_speed(int baud);

/* Appends what `found` has in place of `wanted`, as in "115200 baud, echo", or nothing. */
void tty_settings_list_changes(struct text *list, const struct termios *wanted,
                               const struct termios *found);

#endif
