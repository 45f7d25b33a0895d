/* The front end for MQTT: the site on a broker. One in a process, on the loop's thread. */
#ifndef SICP2MQTT_MQTT_SESSION_H
#define SICP2MQTT_MQTT_SESSION_H

#include "loop/loop.h"
#include "site/site.h"

struct session;

/* `site` must outlive it. `commanded` is called after each command, for the lines to be woken. */
struct session *session_new(struct event_base *loop, struct site *site, watch_callback *commanded,
                            void *context);

/* Leaves everything "offline". The lines must be freed first, because it runs the loop for 1 s at
 * most. */
void session_free(struct session *session);

/* False, with the cause, unless what the bridge publishes is getting through the broker. */
bool session_is_well(const struct session *session, struct error *fault);

#endif
