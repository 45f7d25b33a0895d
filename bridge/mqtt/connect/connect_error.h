/* Why a connection to the broker failed, in words that name the cure. For any thread. */
#ifndef SICP2MQTT_MQTT_CONNECT_CONNECT_ERROR_H
#define SICP2MQTT_MQTT_CONNECT_CONNECT_ERROR_H

#include "paho.h"

/* `code` is getaddrinfo()'s. */
void connect_error_from_lookup(const struct config_mqtt *config, int code, struct error *cause);

/* `code` is connect()'s errno. */
void connect_error_from_errno(const struct endpoint *endpoint, int code, struct error *cause);

/* Returns false if the outcome alone does not tell. */
bool connect_error_from_outcome(const struct config_mqtt *config,
                                const struct paho_outcome *outcome, struct error *cause);

/* Returns false if the protocol on the port fits the URL. */
bool connect_error_from_probe(const struct config_broker *broker, enum probe_finding finding,
                              struct error *cause);

void connect_error_will_refused(struct error *cause);

/* Makes the best guess when none of the functions above has found a cause. */
void connect_error_unexplained(const struct config_mqtt *config, const struct paho_outcome *outcome,
                               struct error *cause);

#endif
