/*
 * A default timeout holds the line for as long as eleven exchanges, so a few dead displays could
 * take most of it. Each exchange therefore has two limits. Its reply is *overdue* once it has taken
 * half as long again as that display's replies do, and from then on a command may cut in. Waiting
 * on to the *timeout* is paid from a budget that fills with time. Without that, a slow display
 * would never be heard; with no limit, a dead one would slow all others.
 *
 * Always: overdue_at <= timeout_at <= the end of the request + reply_timeout.
 */
#include "timing.h"

/* This covers most of the 16 ms for which common USB adapters hold bytes back. The rest is covered
 * by waiting for a frame that has begun, and is then learnt. */
#define MARGIN MILLISECONDS(12)

/* A display that has been answering is more likely held up by a busy host or network than dead. */
#define HEALTHY_MARGIN MILLISECONDS(50)

/* Waiting may take a tenth of the line, which polling hardly feels. Six timeouts can be saved up,
 * so that several slow displays are all heard at start. */
#define BUDGET_SHARE 10
#define BUDGET_TIMEOUTS 6

/* Averages move by an eighth of each difference: steady, yet adapted within a round of polls. */
#define SMOOTHING 8

struct timing timing_make(const struct wire_settings *settings)
{
    struct timing timing = {.frame_time = sicp_frame_duration(settings->baud),
                            .reply_timeout = settings->reply_timeout,
                            .budget = settings->reply_timeout * BUDGET_TIMEOUTS};
    for (int id = 0; id <= SICP_ID_MAX; id++) {
        timing_forget(&timing, id);
    }
    return timing;
}

static usec_t expected_latency(const struct timing *timing, const struct wire_request *request)
{
    if (request->peer == WIRE_PEER_UNKNOWN) {
        return 0; /* a scan must keep its pace, however slow the displays found so far */
    }
    usec_t own = timing->latencies[request->frame.id];
    return own < 0 ? timing->typical_latency : own;
}

static bool may_wait_fully(struct timing *timing, enum wire_wait_policy wait_policy, usec_t now)
{
    usec_t most = timing->reply_timeout * BUDGET_TIMEOUTS;
    timing->budget = usec_min(timing->budget + (now - timing->budget_at) / BUDGET_SHARE, most);
    timing->budget_at = now;
    return wait_policy == WIRE_WAIT_FULLY ||
           (wait_policy == WIRE_WAIT_IN_BUDGET && timing->budget > 0) ||
           (wait_policy == WIRE_WAIT_IF_SPARE && timing->budget > most / 2);
}

struct timing_limits timing_plan(struct timing *timing, const struct wire_request *request,
                                 usec_t now)
{
    usec_t sent_at = now + timing->frame_time;
    usec_t expected_at = sent_at + timing->frame_time + expected_latency(timing, request) * 3 / 2;
    usec_t timeout_at = sent_at + timing->reply_timeout;
    if (request->wait_policy == WIRE_WAIT_NONE) {
        timeout_at = sent_at;
    } else if (!may_wait_fully(timing, request->wait_policy, now)) {
        timeout_at = usec_min(expected_at + MARGIN, timeout_at);
    }
    usec_t margin = request->peer == WIRE_PEER_HEALTHY ? HEALTHY_MARGIN : MARGIN;
    return (struct timing_limits){usec_min(expected_at + margin, timeout_at), timeout_at};
}

void timing_learn(struct timing *timing, int id, usec_t duration)
{
    usec_t latency = usec_max(duration - 2 * timing->frame_time, 0);
    usec_t *own = &timing->latencies[id];
    /* The estimate rises fast and falls slowly: too short a wait costs more than too long a one. */
    *own = usec_max(latency, *own - *own / SMOOTHING);
    timing->typical_latency += (latency - timing->typical_latency) / SMOOTHING;
}

void timing_forget(struct timing *timing, int id)
{
    timing->latencies[id] = -1;
}

void timing_charge(struct timing *timing, enum wire_wait_policy wait_policy, usec_t wasted)
{
    if (wait_policy != WIRE_WAIT_FULLY) {
        timing->budget -= usec_max(wasted, 0);
    }
}
