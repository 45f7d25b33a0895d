/* All that listens for HTTP. */
#ifndef SICP2MQTT_DAEMON_SERVERS_H
#define SICP2MQTT_DAEMON_SERVERS_H

#include "loop/loop.h"
#include "site/site.h"

/* What they may ask of the daemon. */
struct servers_host {
    void *context;
    struct site *site; /* its `config` is the one in force, and may be another at the next event */
    bool (*broker_is_well)(void *context, struct error *fault); /* true if none is configured */
    const char *(*port_fault)(void *context, const struct site_chain *chain); /* NULL if open */
    void (*wake_lines)(void *context);
};

struct servers;

/* Listens where the configuration says. `host` is copied. Returns NULL on an error. */
struct servers *servers_new(struct event_base *loop, const struct servers_host *host,
                            struct error *error);

/* Call it after the last command has ended, and before the site is freed. */
void servers_free(struct servers *servers);

#endif
