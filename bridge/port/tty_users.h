/*
 * Finds another process that has a terminal open. That takes a look at every descriptor of every
 * process, so the search is made in short steps. /proc shows only the processes of this container,
 * and unless this is root, only those of this user.
 */
#ifndef SICP2MQTT_PORT_TTY_USERS_H
#define SICP2MQTT_PORT_TTY_USERS_H

#include "util/common.h"

struct tty_search;

/* Searches for the terminal that is open as `descriptor`. */
struct tty_search *tty_search_new(int descriptor);

/* Frees `*search`, which may be NULL, and sets it to NULL. */
void tty_search_free(struct tty_search **search);

/* Works for less than a millisecond. Returns true at the end, with `*process` 0 if none was found.
 */
bool tty_search_step(struct tty_search *search, long *process);

/* Whether another program, visible or not, is waiting in read(). `descriptor` must not block. */
bool tty_has_waiting_reader(int descriptor);

/* Such as "minicom (process 12)". The text is empty if the process cannot be seen. */
struct process_name {
    char text[128];
};
struct process_name tty_user_name(long process);

#endif
