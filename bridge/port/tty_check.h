/*
 * Looks at a serial device when replies go missing, since that need not be the cable's fault. The
 * locks keep out neither root nor a program that came first, and such a program can change the
 * device's settings, or read the replies. While every request is answered, no system call is made.
 */
#ifndef SICP2MQTT_PORT_TTY_CHECK_H
#define SICP2MQTT_PORT_TTY_CHECK_H

#include "chain/chain.h"
#include "loop/loop.h"

struct tty_check;

/* The device must have just been set up. `name` and `descriptor` must outlive the check. */
struct tty_check *tty_check_new(struct event_base *loop, const char *name, int descriptor,
                                struct chain_stats stats, usec_t now);

/* Frees `*check`, which may be NULL, and sets it to NULL. */
void tty_check_free(struct tty_check **check);

/*
 * Call this before writing each request. If the request before it had no clean reply, it puts
 * changed settings back at once, may begin a search for other programs, and logs what it finds.
 */
void tty_check_before_request(struct tty_check *check, struct chain_stats stats, usec_t now);

#endif
