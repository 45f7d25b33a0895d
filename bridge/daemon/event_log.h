/* Writes the site's events to the log. */
#ifndef SICP2MQTT_DAEMON_EVENT_LOG_H
#define SICP2MQTT_DAEMON_EVENT_LOG_H

#include "site/observer.h"

/* Release the result with observer_free(). */
struct observer *event_log_new(struct site *site);

#endif
