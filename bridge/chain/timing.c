/*
 * How long to wait for a reply. A timeout is worth eleven exchanges, so the chain learns how long
 * replies really take, and rations the waiting beyond that.
 */
#include "chain/internal.h"

/* Covers the 16 ms for which common USB adapters hold bytes back, until that has been learnt. */
#define MARGIN MILLISECONDS(12)

/* A display that has been answering deserves more before a command cuts in. */
#define HEALTHY_MARGIN MILLISECONDS(50)

/* Waiting may take one part in this many of the line's time, and save up this many timeouts. */
#define BUDGET_SHARE 10
#define BUDGET_TIMEOUTS 6

static usec_t expected_latency(const struct chain *chain, const struct exchange *exchange)
{
    const struct display *display = exchange->display;
    if (!display) {
        return 0; /* a scan must keep its pace, however slow the displays found so far */
    }
    return display->latency < 0 ? chain->typical_latency : display->latency;
}

static bool may_wait_fully(struct chain *chain, enum patience patience)
{
    usec_t most = chain->settings.reply_timeout * BUDGET_TIMEOUTS;
    usec_t earned = (chain->now - chain->budget_at) / BUDGET_SHARE;
    chain->waiting_budget = usec_min(chain->waiting_budget + earned, most);
    chain->budget_at = chain->now;
    return patience == WAIT_FULLY || (patience == WAIT_IF_ABLE && chain->waiting_budget > 0) ||
           (patience == WAIT_IF_SPARE && chain->waiting_budget > most / 2);
}

void timing_plan(struct chain *chain, struct exchange *exchange)
{
    const struct display *display = exchange->display;
    usec_t sent_at = chain->now + chain->frame_time;
    usec_t expected_at = sent_at + chain->frame_time + expected_latency(chain, exchange) * 3 / 2;
    usec_t timeout_at = sent_at + chain->settings.reply_timeout;
    bool healthy = display && display->presence == CHAIN_ONLINE && display->misses == 0;

    exchange->started = chain->now;
    if (exchange->purpose == FOR_BROADCAST) {
        exchange->timeout_at = sent_at;
    } else if (may_wait_fully(chain, exchange->patience)) {
        exchange->timeout_at = timeout_at;
    } else {
        exchange->timeout_at = usec_min(expected_at + MARGIN, timeout_at);
    }
    exchange->overdue_at =
        usec_min(expected_at + (healthy ? HEALTHY_MARGIN : MARGIN), exchange->timeout_at);
}

void timing_learn(struct chain *chain, struct display *display, usec_t started)
{
    usec_t latency = usec_max(chain->now - started - 2 * chain->frame_time, 0);
    /* Quick to rise and slow to fall, because too short a wait costs more than too long a one. */
    display->latency = usec_max(latency, display->latency - display->latency / 8);
    chain->typical_latency += (latency - chain->typical_latency) / 8;
}

void timing_charge_silence(struct chain *chain, const struct exchange *exchange)
{
    if (exchange->patience != WAIT_FULLY) {
        chain->waiting_budget -= usec_max(chain->now - exchange->overdue_at, 0);
    }
}
