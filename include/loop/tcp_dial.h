/* Connects to a TCP server without blocking the loop. */
#ifndef SICP2MQTT_LOOP_TCP_DIAL_H
#define SICP2MQTT_LOOP_TCP_DIAL_H

#include "util/parse.h"

struct tcp_dial_result {
    int descriptor;   /* a non-blocking socket that the caller owns, or -1 after a failure */
    int lookup_error; /* what getaddrinfo() returned */
    int cause;        /* the errno of a failure */
};

/*
 * Starts to look the host up and to connect. Returns a descriptor that becomes readable when the
 * result is ready, or -1 with errno set. Closing that descriptor abandons the attempt.
 */
int tcp_dial_start(const struct address *address);

/* Returns the result, and closes `dialling`, which tcp_dial_start() returned. */
struct tcp_dial_result tcp_dial_finish(int dialling);

#endif
