/*
 * Flow control for one connection. It has no I/O and no clock.
 *
 * Messages go at QoS 0, because at QoS 1 a default Mosquitto stalls for longer than an exchange
 * takes. What confirms them is a heartbeat: any packet that the broker answers, which it can only
 * do once it has read all that came before. A heartbeat carries a mark, the count of bytes sent, so
 * any answer confirms all up to its mark, and none has to come in order or at all.
 *
 * A heartbeat is an UNSUBSCRIBE, which costs a broker least. Some brokers never answer one, and
 * Mosquitto drops answers from a full queue, so a SUBSCRIBE takes over when the answer is overdue.
 * Heartbeats also work around two habits of Paho 1.3: its receiving thread sleeps for 100 ms after
 * each idle second, and its sending thread can miss a wake-up for a second.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_FLOW_CONTROL_H
#define SICP2MQTT_MQTT_CLIENT_FLOW_CONTROL_H

#include "util/common.h"

/* After so long without any answer, a broker is reported, and then given up on. */
#define FLOW_STALLED_S 4
#define FLOW_DEAD_S 15

enum heartbeat_kind {
    HEARTBEAT_UNSUBSCRIBE,
    HEARTBEAT_SUBSCRIBE,
};

/* `sent`, `asked` and `confirmed` are marks, which count bytes and wrap around. */
struct flow_control {
    uint32_t sent;
    uint32_t asked; /* the mark of the last heartbeat */
    uint32_t confirmed;
    usec_t handed_over_at;    /* when Paho was last given anything */
    usec_t waiting_since;     /* when the oldest unanswered heartbeat went, or NEVER */
    usec_t unsubscribe_since; /* the same, for UNSUBSCRIBE alone */
    enum heartbeat_kind last_heartbeat;
};

struct flow_control flow_control_start(void);

/* Counts a packet. Returns how soon a heartbeat must follow; `awaited` hurries that. */
usec_t flow_control_count(struct flow_control *flow, size_t size, bool awaited, usec_t now);

/* Counts a heartbeat, which is to go out with the mark `sent`. */
enum heartbeat_kind flow_control_heartbeat(struct flow_control *flow, usec_t now);

void flow_control_confirm(struct flow_control *flow, uint32_t mark);

/* Like flow_control_confirm(), for an UNSUBACK. */
void flow_control_confirm_unsubscribe(struct flow_control *flow, uint32_t mark);

/* The time from a heartbeat, or from an answer, to the next heartbeat. */
usec_t flow_control_pause(const struct flow_control *flow, usec_t now);

bool flow_control_has_confirmed(const struct flow_control *flow, uint32_t mark);
bool flow_control_has_room(const struct flow_control *flow);

/* For how long no heartbeat has been answered; 0 if none is out. */
usec_t flow_control_silence(const struct flow_control *flow, usec_t now);
bool flow_control_is_overdue(const struct flow_control *flow, usec_t now);

#endif
