/* The front end for MQTT, which puts the site on its broker. A process has one session. */
#ifndef SICP2MQTT_MQTT_SESSION_H
#define SICP2MQTT_MQTT_SESSION_H

#include "site/site.h"

struct event_base;
struct session;

/* `site` must outlive the session. */
struct session *session_new(struct event_base *loop, struct site *site);

/* Publishes "offline" and runs the loop for up to 1 s, so the lines must be freed first. */
void session_free(struct session *session);

/*
 * Call these two around site_reconfigure(), in one turn of the loop. If the section mqtt changes,
 * the old broker gets the results that come within 2 s, and then "offline". Later results go to the
 * new broker.
 */
void session_before_reload(struct session *session, const struct config *next);
void session_after_reload(struct session *session);

/*
 * Sets the broker and login to use if the configuration leaves them to Supervisor; NULL means none.
 * They are copied and kept out of the configuration, so showing or saving that cannot leak them.
 */
void session_set_supervisor_broker(struct session *session, const struct config_mqtt *offer);

/* The URL of the broker in use or being moved to, or NULL. It is valid until the next event. */
const char *session_broker_url(const struct session *session);

/* Publishes every device again, because the site's `page_url` has changed. */
void session_announce_again(struct session *session);

/*
 * Returns false, with a FAULT_BROKER_* fault, if there is a broker but messages do not get through.
 */
bool session_is_healthy(const struct session *session, struct error *fault);

#endif
