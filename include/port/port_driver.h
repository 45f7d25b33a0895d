/*
 * Runs a chain on a port, in a libevent loop: opens the port and keeps it open, hands the chain
 * what arrives, writes what it asks for, and wakes it at its deadlines. Never blocks the loop.
 */
#ifndef SICP2MQTT_PORT_PORT_DRIVER_H
#define SICP2MQTT_PORT_PORT_DRIVER_H

#include "chain/chain.h"
#include "loop/loop.h"

struct port_driver;

struct port_driver_listener {
    void *context;
    /*
     * The port was opened, or was lost, or would not open for a reason other than the last one:
     * port_driver_fault() tells which. Called from the loop, never from port_driver_new().
     */
    void (*port_changed)(void *context);
};

/* `port` is one that parse_port() takes. It is copied; `chain` must outlive the line. */
struct port_driver *port_driver_new(struct event_base *loop, const char *port, int baud,
                                    struct chain *chain, struct port_driver_listener listener);
void port_driver_free(struct port_driver *line);

/* Takes these settings if it can do so without opening a port anew; otherwise returns false. */
bool port_driver_adapt(struct port_driver *line, const char *port, int baud);

/*
 * For a line that follows another, perhaps on the same wire, where a reply may still be on its way.
 * Until then it sends nothing and drops what comes, though its port is open and takes work.
 */
void port_driver_pause_until(struct port_driver *line, usec_t until);

/* When the reply to its last request has come at the latest. */
usec_t port_driver_quiet_at(const struct port_driver *line, usec_t reply_timeout);

/* Call this after giving the chain work. A frame may be written at once. Not from a callback of
 * the chain. */
void port_driver_wake(struct port_driver *line);

/* NULL while the port is open. Otherwise the fault's text has the port, the cause and the cure. */
const struct error *port_driver_fault(const struct port_driver *line);

#endif
