#include "flow_control.h"

#define WINDOW_BYTES 65536
#define MAX_UNASKED_BYTES 16384 /* so that a slow link shows progress within a window */
#define MESSAGE_OVERHEAD 128    /* Paho's own memory for each */
#define BURST_GAP MILLISECONDS(5)
#define BEAT_AFTER_BURST MILLISECONDS(2)
#define BEAT_AFTER_ONE MILLISECONDS(400)
#define BEAT_WHILE_UNCONFIRMED MILLISECONDS(50)
#define BEAT_WHILE_IDLE MILLISECONDS(800)
#define OVERDUE MILLISECONDS(400)

static usec_t time_since(usec_t start, usec_t now)
{
    return start == NEVER ? 0 : now - start;
}

struct flow flow_start(void)
{
    return (struct flow){.waiting_since = NEVER, .unsubscribe_since = NEVER};
}

/* Paho's thread misses a wake-up only while it is finishing another message, so a lone one needs
 * no prompt heartbeat. */
usec_t flow_count(struct flow *flow, size_t size, bool awaited, usec_t now)
{
    bool prompt = awaited || now - flow->handed_over_at < BURST_GAP;
    flow->sent += (uint32_t)size + MESSAGE_OVERHEAD;
    flow->handed_over_at = now;
    if (flow->sent - flow->asked >= MAX_UNASKED_BYTES) {
        return 0;
    }
    return prompt ? BEAT_AFTER_BURST : BEAT_AFTER_ONE;
}

enum flow_question flow_ask(struct flow *flow, usec_t now)
{
    bool other_failed_too = flow->last_question == FLOW_BY_SUBSCRIBE && flow_is_overdue(flow, now);
    if (time_since(flow->unsubscribe_since, now) >= OVERDUE && !other_failed_too) {
        flow->last_question = FLOW_BY_SUBSCRIBE;
    } else {
        flow->last_question = FLOW_BY_UNSUBSCRIBE;
        flow->unsubscribe_since = usec_min(flow->unsubscribe_since, now);
    }
    flow->asked = flow->sent;
    flow->handed_over_at = now;
    flow->waiting_since = usec_min(flow->waiting_since, now);
    return flow->last_question;
}

bool flow_has_confirmed(const struct flow *flow, uint32_t mark)
{
    return flow->sent - mark >= flow->sent - flow->confirmed;
}

void flow_confirm(struct flow *flow, uint32_t mark)
{
    if (!flow_has_confirmed(flow, mark)) {
        flow->confirmed = mark;
    }
    flow->waiting_since = NEVER;
}

void flow_confirm_unsubscribe(struct flow *flow, uint32_t mark)
{
    flow->unsubscribe_since = NEVER;
    flow_confirm(flow, mark);
}

usec_t flow_pause(const struct flow *flow, usec_t now)
{
    if (flow->sent == flow->confirmed || flow_is_overdue(flow, now)) {
        return BEAT_WHILE_IDLE;
    }
    return flow->sent == flow->asked ? BEAT_WHILE_UNCONFIRMED : BEAT_AFTER_BURST;
}

bool flow_has_room(const struct flow *flow)
{
    return flow->sent - flow->confirmed < WINDOW_BYTES;
}

usec_t flow_silence(const struct flow *flow, usec_t now)
{
    return time_since(flow->waiting_since, now);
}

bool flow_is_overdue(const struct flow *flow, usec_t now)
{
    return flow_silence(flow, now) >= OVERDUE;
}
