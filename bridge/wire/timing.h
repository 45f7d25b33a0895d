/* How long to wait for a reply. Start with timing_make(). */
#ifndef SICP2MQTT_WIRE_TIMING_H
#define SICP2MQTT_WIRE_TIMING_H

#include "wire/wire.h"

struct timing {
    usec_t frame_time;
    usec_t reply_timeout;
    usec_t latencies[SICP_ID_MAX + 1]; /* beyond the frames' own time; negative if unknown */
    usec_t typical_latency;
    usec_t budget; /* for waiting; negative while overdrawn */
    usec_t budget_at;
};

struct timing_limits {
    usec_t overdue_at;
    usec_t timeout_at;
};

struct timing timing_make(const struct wire_settings *settings);

/* Returns the limits for a request whose first bit goes out now. */
struct timing_limits timing_plan(struct timing *timing, const struct wire_request *request,
                                 usec_t now);

/* `duration` is from the first bit of a request to the last of its reply. */
void timing_learn(struct timing *timing, int id, usec_t duration);
void timing_forget(struct timing *timing, int id);

/* A request went unanswered, and held the line for `wasted` after its reply was overdue. */
void timing_charge(struct timing *timing, enum wire_wait_policy wait_policy, usec_t wasted);

#endif
