/* A port driver for each of the site's chains. */
#ifndef SICP2MQTT_DAEMON_PORTS_H
#define SICP2MQTT_DAEMON_PORTS_H

#include "loop/loop.h"
#include "site/site.h"

struct ports;

/* `site` must outlive `ports`. Freeing `ports` closes the ports, but does not tell the chains. */
struct ports *ports_new(struct event_base *loop, struct site *site);
void ports_free(struct ports *ports);

/*
 * Call these before and after site_reconfigure(), in one turn of the loop. Every port that changes
 * is closed before any is opened, so two chains may swap their ports.
 */
void ports_before_reload(struct ports *ports, const struct config *next);
void ports_after_reload(struct ports *ports);

/* Calls port_driver_wake() for every chain. */
void ports_wake(const struct ports *ports);

/* NULL while the chain's port is open. */
const struct error *ports_fault(const struct ports *ports, const struct site_chain *chain);

#endif
