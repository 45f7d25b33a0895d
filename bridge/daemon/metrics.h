/* The page /metrics, in Prometheus' text format. */
#ifndef SICP2MQTT_DAEMON_METRICS_H
#define SICP2MQTT_DAEMON_METRICS_H

#include "site/site.h"

void metrics_write(struct text *out, const struct site *site, bool broker_up);

#endif
