/*
 * Having a terminal to oneself. Programs claim one in either of two ways, flock() or TIOCEXCL, and
 * the second does not keep root out by itself. So both are tested, and both are taken.
 */
#ifndef SICP2MQTT_PORT_TTY_LOCK_H
#define SICP2MQTT_PORT_TTY_LOCK_H

#include "util/common.h"

/* Takes the lock, which lasts until the descriptor is closed. Fails with EBUSY. */
bool claim_lock(int descriptor);

/* Makes further opening fail too. `path` leads to the terminal, whose settings must be final. */
void claim_exclude_others(int descriptor, const char *path);

/* Undoes that; call it before closing. */
void claim_admit_others(int descriptor);

#endif
