/* The front end for MQTT: the site on a broker. One in a process, on the loop's thread. */
#ifndef SICP2MQTT_MQTT_SESSION_H
#define SICP2MQTT_MQTT_SESSION_H

#include "loop/loop.h"
#include "site/site.h"

struct session;

/*
 * `site` must outlive it. `commanded` is called after each command, for the lines to be woken.
 * Returns NULL on an error.
 */
struct session *session_new(struct event_base *loop, struct site *site, watch_callback *commanded,
                            void *context, struct error *error);

/* Leaves everything "offline". The lines must be freed first, because it runs the loop briefly. */
void session_free(struct session *session);

/* NULL while the broker is connected, and otherwise the cause, until the loop next turns. */
const char *session_fault(const struct session *session);

#endif
