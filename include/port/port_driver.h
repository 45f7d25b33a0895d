/*
 * Runs a chain on a port, in a libevent loop: opens the port and keeps it open, hands the chain
 * what arrives, writes what it asks for, and wakes it at its deadlines. Never blocks the loop.
 */
#ifndef SICP2MQTT_PORT_PORT_DRIVER_H
#define SICP2MQTT_PORT_PORT_DRIVER_H

#include "chain/chain.h"
#include "loop/loop.h"

struct line;

struct line_listener {
    void *context;
    /*
     * The port was opened, or was lost, or would not open for a reason other than the last one:
     * line_fault() tells which. Called from the loop, never from line_new().
     */
    void (*port_changed)(void *context);
};

/* `port` is one that parse_port() takes. It is copied; `chain` must outlive the line. */
struct line *line_new(struct event_base *loop, const char *port, int baud, struct chain *chain,
                      struct line_listener listener);
void line_free(struct line *line);

/* Takes these settings if it can do so without opening a port anew; otherwise returns false. */
bool line_adapt(struct line *line, const char *port, int baud);

/*
 * For a line that follows another, perhaps on the same wire, where a reply may still be on its way.
 * Until then it sends nothing and drops what comes, though its port is open and takes work.
 */
void line_hush(struct line *line, usec_t until);

/* When the reply to its last request has come at the latest. */
usec_t line_quiet_at(const struct line *line, usec_t reply_timeout);

/* Call this after giving the chain work. A frame may be written at once. Not from a callback of
 * the chain. */
void line_wake(struct line *line);

/* NULL while the port is open. Otherwise a sentence with the port, the cause and the cure. */
const char *line_fault(const struct line *line);

#endif
