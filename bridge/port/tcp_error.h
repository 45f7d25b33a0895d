/*
 * Says why a serial server cannot be used, in words that an installer can act on. Each function
 * sets the error's code and sentence. `name` is the port as the user wrote it.
 */
#ifndef SICP2MQTT_PORT_TCP_ERROR_H
#define SICP2MQTT_PORT_TCP_ERROR_H

#include "loop/tcp_dial.h"
#include "tcp_probation.h"

void tcp_error_of_dialling(const char *name, const struct address *address,
                           struct tcp_dial_result result, struct error *error);

/* `cause` is an errno, or 0 if the server hung up. `record` already counts this loss. */
void tcp_error_of_loss(const char *name, enum tcp_server_record record, int cause,
                       struct error *error);

#endif
