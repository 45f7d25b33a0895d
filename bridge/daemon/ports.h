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
 * Around site_reconfigure(), in one turn of the loop. The first closes each port that its chain is
 * not to keep, and so before the second opens any: chains may swap their ports.
 */
void ports_before_reload(struct ports *ports, const struct config *next);
void ports_after_reload(struct ports *ports);

/* As port_driver_wake(), for all; and as port_driver_fault(). */
void ports_wake(const struct ports *ports);
const struct error *ports_fault(const struct ports *ports, const struct site_chain *chain);

#endif
