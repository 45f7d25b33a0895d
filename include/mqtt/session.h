/* The front end for MQTT: the site on its broker, if it has one. One in a process. */
#ifndef SICP2MQTT_MQTT_SESSION_H
#define SICP2MQTT_MQTT_SESSION_H

#include "site/site.h"

struct event_base;
struct session;

/* `site` must outlive the session. */
struct session *session_new(struct event_base *loop, struct site *site);

/* Leaves everything "offline". The lines must be freed first, because it runs the loop for 1 s at
 * most. */
void session_free(struct session *session);

/*
 * Around site_reconfigure(), in one turn of the loop. If the section mqtt changes, the broker that
 * it has gets the results that come within 2 s, and then "offline"; later results go to the next.
 */
void session_before_reload(struct session *session, const struct config *next);
void session_after_reload(struct session *session);

/*
 * The broker and login that count while the configuration's are to be `supplied`, or NULL for none.
 * They are copied, and are in no configuration, so nothing that shows or saves one can tell them.
 */
void session_set_supervisor_broker(struct session *session, const struct config_mqtt *offer);

/* Of the broker that it has or is turning to, or NULL. It lasts until the next event. */
const char *session_broker_url(const struct session *session);

/* Publishes every device again, because the site's `page_url` has changed. */
void session_announce_again(struct session *session);

/* False, with the cause, if there is a broker and what the bridge publishes is not getting through.
 */
bool session_is_healthy(const struct session *session, struct error *fault);

#endif
