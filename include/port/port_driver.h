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
     * Called when the port was opened, or was lost, or would not open for a reason other than the
     * last one: port_driver_fault() tells which. It is called from the loop, never from
     * port_driver_new().
     */
    void (*port_changed)(void *context);
};

/* `port` must be valid for parse_port(), and is copied. `chain` must outlive the driver. */
struct port_driver *port_driver_new(struct event_base *loop, const char *port, int baud,
                                    struct chain *chain, struct port_driver_listener listener);
void port_driver_free(struct port_driver *driver);

/* Adopts these settings if that is possible without reopening the port; otherwise returns false. */
bool port_driver_adapt(struct port_driver *driver, const char *port, int baud);

/*
 * Makes the driver send nothing and drop all input until that time, though its port is open and its
 * chain takes work. Use it when this driver replaces another, perhaps on the same cable, where a
 * reply to the old one may still be on its way.
 */
void port_driver_pause_until(struct port_driver *driver, usec_t until);

/* Returns the latest time at which the reply to the driver's last request can arrive. */
usec_t port_driver_quiet_at(const struct port_driver *driver, usec_t reply_timeout);

/*
 * Call this after giving the chain work, but not from a callback of the chain. A frame may be
 * written at once.
 */
void port_driver_wake(struct port_driver *driver);

/*
 * Returns NULL while the port is open. Otherwise the fault has a FAULT_PORT_* code, and its text
 * names the port, the cause and the cure.
 */
const struct error *port_driver_fault(const struct port_driver *driver);

#endif
