/*
 * Decides whether a serial server has really let the bridge in. Most servers accept every
 * connection, and only then hang up on those that they cannot serve. So a new connection is on
 * probation before the port counts as open: for 100 ms as a rule, and for 3 s once the server has
 * shown that it hangs up. This file does no I/O.
 */
#ifndef SICP2MQTT_PORT_TCP_PROBATION_H
#define SICP2MQTT_PORT_TCP_PROBATION_H

#include "sicp/frame.h"

enum tcp_server_record {
    TCP_SERVER_TRUSTED,
    TCP_SERVER_REJECTED_US, /* its last connection was brief, and brought no reply */
    TCP_SERVER_DROPPED_US,  /* several connections in a row were brief despite replies */
};

/* Starts zeroed. */
struct tcp_probation {
    enum tcp_server_record record;
    int brief_in_a_row;
    struct tcp_probation_connection {
        usec_t since;
        bool answered;
        struct sicp_reader reader;
        uint8_t greeting[256]; /* all that arrived, unless a reply did */
        size_t greeting_length;
    } connection; /* the present connection, or else the last */
};

/* Notes a new connection. Returns the time at which its probation ends, if it lasts that long. */
usec_t tcp_probation_begin(struct tcp_probation *probation, usec_t now);

/* Notes bytes that arrived. Returns whether they end a display's reply, not an echo or text. */
bool tcp_probation_on_input(struct tcp_probation *probation, const uint8_t *bytes, size_t count);

/*
 * Whether the probation may end early. A reply clears a server that rejected the bridge, but only
 * time clears one that dropped it.
 */
bool tcp_probation_is_passed(const struct tcp_probation *probation);

/* Notes that the connection broke, and updates the server's record. */
void tcp_probation_on_closed(struct tcp_probation *probation, usec_t now);

/* The text that the server sent on the last connection, as one line of ASCII. It may be empty. */
struct tcp_greeting {
    char text[100];
};
struct tcp_greeting tcp_probation_greeting(const struct tcp_probation *probation);

#endif
