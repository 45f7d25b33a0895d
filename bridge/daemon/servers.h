/* All that listens for HTTP. */
#ifndef SICP2MQTT_DAEMON_SERVERS_H
#define SICP2MQTT_DAEMON_SERVERS_H

#include "loop/loop.h"
#include "web/host.h"

struct servers;

/* Listens where the configuration says. `host` is copied. Returns NULL on an error. */
struct servers *servers_new(struct event_base *loop, const struct web_host *host,
                            struct error *error);

/* Call it after the last command has ended, and before the site is freed. */
void servers_free(struct servers *servers);

#endif
