#include "flow_control.h"

#define WINDOW_BYTES 65536
#define MAX_UNASKED_BYTES 16384 /* so that a slow network shows progress within a window */
#define MESSAGE_OVERHEAD 128    /* Paho's own memory for each */
#define BURST_GAP MILLISECONDS(5)
#define HEARTBEAT_AFTER_BURST MILLISECONDS(2)
#define HEARTBEAT_AFTER_ONE MILLISECONDS(400)
#define HEARTBEAT_WHILE_UNCONFIRMED MILLISECONDS(50)
#define HEARTBEAT_WHILE_IDLE MILLISECONDS(800)
#define OVERDUE MILLISECONDS(400)

static usec_t time_since(usec_t start, usec_t now)
{
    return start == NEVER ? 0 : now - start;
}

struct flow_control flow_control_start(void)
{
    return (struct flow_control){.waiting_since = NEVER, .unsubscribe_since = NEVER};
}

/*
 * Paho's thread misses a wake-up only while it is finishing another message, so a lone message
 * needs no prompt heartbeat.
 */
usec_t flow_control_count(struct flow_control *flow, size_t size, bool awaited, usec_t now)
{
    bool prompt = awaited || now - flow->handed_over_at < BURST_GAP;
    flow->sent += (uint32_t)size + MESSAGE_OVERHEAD;
    flow->handed_over_at = now;
    if (flow->sent - flow->asked >= MAX_UNASKED_BYTES) {
        return 0;
    }
    return prompt ? HEARTBEAT_AFTER_BURST : HEARTBEAT_AFTER_ONE;
}

enum heartbeat_kind flow_control_heartbeat(struct flow_control *flow, usec_t now)
{
    bool other_failed_too =
        flow->last_heartbeat == HEARTBEAT_SUBSCRIBE && flow_control_is_overdue(flow, now);
    if (time_since(flow->unsubscribe_since, now) >= OVERDUE && !other_failed_too) {
        flow->last_heartbeat = HEARTBEAT_SUBSCRIBE;
    } else {
        flow->last_heartbeat = HEARTBEAT_UNSUBSCRIBE;
        flow->unsubscribe_since = usec_min(flow->unsubscribe_since, now);
    }
    flow->asked = flow->sent;
    flow->handed_over_at = now;
    flow->waiting_since = usec_min(flow->waiting_since, now);
    return flow->last_heartbeat;
}

bool flow_control_has_confirmed(const struct flow_control *flow, uint32_t mark)
{
    return flow->sent - mark >= flow->sent - flow->confirmed;
}

void flow_control_confirm(struct flow_control *flow, uint32_t mark)
{
    if (!flow_control_has_confirmed(flow, mark)) {
        flow->confirmed = mark;
    }
    flow->waiting_since = NEVER;
}

void flow_control_confirm_unsubscribe(struct flow_control *flow, uint32_t mark)
{
    flow->unsubscribe_since = NEVER;
    flow_control_confirm(flow, mark);
}

usec_t flow_control_pause(const struct flow_control *flow, usec_t now)
{
    if (flow->sent == flow->confirmed || flow_control_is_overdue(flow, now)) {
        return HEARTBEAT_WHILE_IDLE;
    }
    return flow->sent == flow->asked ? HEARTBEAT_WHILE_UNCONFIRMED : HEARTBEAT_AFTER_BURST;
}

bool flow_control_has_room(const struct flow_control *flow)
{
    return flow->sent - flow->confirmed < WINDOW_BYTES;
}

usec_t flow_control_silence(const struct flow_control *flow, usec_t now)
{
    return time_since(flow->waiting_since, now);
}

bool flow_control_is_overdue(const struct flow_control *flow, usec_t now)
{
    return flow_control_silence(flow, now) >= OVERDUE;
}
