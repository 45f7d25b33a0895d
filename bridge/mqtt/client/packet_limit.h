/*
 * Learns how large a packet the broker takes. It has no I/O and no clock.
 *
 * In MQTT 3.1.1 a broker cannot tell its limit; it just closes the connection. So a packet that is
 * larger than any before it on a connection is a trial, and nothing more should be sent until that
 * is confirmed. When connections keep ending during a trial, packets of that size are held back, so
 * that the rest can work. They get another chance when the connection is lost for another reason,
 * as it is when the broker restarts with a new limit, and at growing intervals.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_PACKET_LIMIT_H
#define SICP2MQTT_MQTT_CLIENT_PACKET_LIMIT_H

#include "flow_control.h"
#include "util/error.h"

/* Starts zeroed. Sizes are of whole packets, in bytes. */
struct ceiling {
    size_t passed; /* the largest that was confirmed on this connection */
    size_t trial;  /* or 0 */
    uint32_t trial_mark;
    char trial_topic[256];

    size_t suspect; /* the trial during which a connection last ended */
    char suspect_topic[256];
    unsigned strikes;

    size_t limit;  /* larger ones are held back; 0 for none */
    size_t needed; /* the largest that failed or was held back */
    usec_t retry_at;
    usec_t retry_pause;
};

size_t ceiling_packet_size(const char *topic, const char *payload);

/* Whether the packet may be sent. */
bool ceiling_admits(struct ceiling *ceiling, size_t size);

/* It was sent, and the flow has counted it. */
void ceiling_sent(struct ceiling *ceiling, const struct flow *flow, const char *topic, size_t size);

/* The flow has confirmed more. */
void ceiling_follow(struct ceiling *ceiling, const struct flow *flow);

/* The broker closed the connection. Returns whether that has lowered the limit. */
bool ceiling_connection_lost(struct ceiling *ceiling, usec_t now);

/* We closed it. */
void ceiling_connection_ended(struct ceiling *ceiling);

/* Lifts the limit if it is time to try again, and returns whether it did. */
bool ceiling_lift_when_due(struct ceiling *ceiling, usec_t now);

/* For while there is a limit. */
void ceiling_explain(const struct ceiling *ceiling, struct error *fault);

#endif
