/* Why a connection to the broker failed, in words that name the cure. */
#ifndef SICP2MQTT_MQTT_REFUSAL_H
#define SICP2MQTT_MQTT_REFUSAL_H

#include "config/config.h"

/* `code` is CONNACK's, or negative. `tls_detail` holds the TLS library's lines, or is empty. */
void refusal_explain(const struct config_mqtt *config, int code, const char *tls_detail,
                     struct error *error);

#endif
