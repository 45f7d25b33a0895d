/* Why a serial server cannot be used, in words that an installer can act on. */
#ifndef SICP2MQTT_PORT_TCP_ERROR_H
#define SICP2MQTT_PORT_TCP_ERROR_H

#include "tcp_probation.h"
#include "util/error.h"

/* In all of these, `name` is the port as the user knows it. */

/* `failure` is what getaddrinfo() returned, and `cause` the errno after it. */
void server_fault_of_lookup(const char *name, int failure, int cause, struct error *error);
void server_fault_of_connecting(const char *name, int cause, struct error *error);

/* After admission_ended(). `cause` is an errno, or 0 if the server hung up. */
void server_fault_of_loss(const char *name, const struct admission *admission, int cause,
                          struct error *error);

/* Whether two sentences name the same fault. The server's own words may differ, as by a time. */
bool server_fault_is_same(const struct error *a, const struct error *b);

#endif
