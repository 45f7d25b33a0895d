/*
 * Keeps other programs off a terminal. Programs lock a terminal in either of two ways, flock() or
 * TIOCEXCL, and TIOCEXCL alone does not keep root out. So both locks are tested, and both are
 * taken.
 */
#ifndef SICP2MQTT_PORT_TTY_LOCK_H
#define SICP2MQTT_PORT_TTY_LOCK_H

#include "util/common.h"

bool tty_is_pseudo_terminal(int descriptor);

/* Takes the flock(), which lasts until the descriptor is closed. Fails with errno set to EBUSY. */
bool tty_lock_acquire(int descriptor);

/* Sets TIOCEXCL, so that open() fails for others. The terminal's settings must be final. */
void tty_lock_exclude_others(int descriptor, const char *path);

/* Undoes tty_lock_exclude_others(). Call it before closing the descriptor. */
void tty_lock_admit_others(int descriptor);

#endif
