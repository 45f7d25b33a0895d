/* A line for each of the site's chains. */
#ifndef SICP2MQTT_DAEMON_PORTS_H
#define SICP2MQTT_DAEMON_PORTS_H

#include "loop/loop.h"
#include "site/site.h"

struct stations;

/* `site` must outlive them. Freeing them closes the ports, but does not tell the chains. */
struct stations *stations_new(struct event_base *loop, struct site *site);
void stations_free(struct stations *stations);

/*
 * Around site_reconfigure(), in one turn of the loop. The first closes each port that its chain is
 * not to keep, and so before the second opens any: chains may swap their ports.
 */
void stations_before_reload(struct stations *stations, const struct config *next);
void stations_after_reload(struct stations *stations);

/* As line_wake(), for all; and as line_fault(). */
void stations_wake(const struct stations *stations);
const char *stations_fault(const struct stations *stations, const struct site_chain *chain);

#endif
