/*
 * Learns how large a packet the broker takes. It has no I/O and no clock.
 *
 * In MQTT 3.1.1 a broker cannot tell its limit; it just closes the connection. So a packet that is
 * larger than any before it on a connection is unproven, and nothing more should be sent until it
 * is confirmed. When connections keep ending on an unproven packet, packets of that size are held
 * back, so that the rest can work. They get another chance at growing intervals, and when the
 * connection is lost for another reason, as when the broker restarts with a new limit.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_PACKET_LIMIT_H
#define SICP2MQTT_MQTT_CLIENT_PACKET_LIMIT_H

#include "flow_control.h"
#include "util/error.h"

/* Starts zeroed. Sizes are of whole packets, in bytes. */
struct packet_limit {
    size_t passed;   /* the largest that was confirmed on this connection */
    size_t unproven; /* or 0 */
    uint32_t unproven_mark;
    char unproven_topic[256];

    size_t failed; /* the unproven packet on which a connection last ended */
    char failed_topic[256];
    unsigned losses;

    size_t max_size; /* larger ones are held back; 0 for none */
    size_t needed;   /* the largest that failed or was held back */
    usec_t retry_at;
    usec_t retry_pause;
};

size_t packet_size(const char *topic, const char *payload);

/* Whether the packet may be sent. */
bool packet_limit_admits(struct packet_limit *limit, size_t size);

/* Call this when a packet has been sent, and flow control has counted it. */
void packet_limit_sent(struct packet_limit *limit, const struct flow_control *flow,
                       const char *topic, size_t size);

/* Call this when the broker has confirmed more. */
void packet_limit_update(struct packet_limit *limit, const struct flow_control *flow);

/* The broker closed the connection. Returns whether that has lowered the limit. */
bool packet_limit_connection_lost(struct packet_limit *limit, usec_t now);

/* The bridge closed the connection, which says nothing about the limit. */
void packet_limit_connection_ended(struct packet_limit *limit);

/* Lifts the limit if it is time to try again, and returns whether it did. */
bool packet_limit_lift_when_due(struct packet_limit *limit, usec_t now);

/* Gives the fault to report while packets are held back. */
void packet_limit_explain(const struct packet_limit *limit, struct error *fault);

#endif
