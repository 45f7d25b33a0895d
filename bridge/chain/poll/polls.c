#include "polls.h"

#include "candidates.h"
#include "command/writes.h"
#include "core/scheduler.h"
#include "scan/identify.h"

/*
 * Each share serves a range of reasons, the earlier first. On a chain of 100, status reads are late
 * most of the time, and these weights leave them two thirds of the polling whatever else is due: a
 * round then takes up to 4.3 s. Only values that were never read take more, and stretch a round to
 * 9 s. The last five shares divide what the others leave, which on a short chain is nearly all.
 */
static const struct poll_share {
    enum poll_reason first;
    enum poll_reason last;
    int weight;
} poll_shares[] = {
    {PLACE_IN_WALL, FIRST_OTHER, 2600},
    {CHECK_OF_SIGNAL, LATE_STATUS, 1340},
    {LATE_SOURCE, LATE_SOURCE, 190},
    {AFTER_KEY, OVERDUE, 430},
    {OVERDUE, OVERDUE, 20},
    {CHANGED, CHANGED_OTHER, 100},
    {DUE_STATUS, DUE_STATUS, 80},
    {DUE_SOURCE, DUE_SOURCE, 6},
    {DUE_POWER, DUE_POWER, 9},
    {DUE_NORMAL, DUE_NORMAL, 24},
    {DUE_SLOW, DUE_SLOW, 3},
};

/* Reads of both power and signal may take this much of the line. At 9600 baud and with the default
 * period, that is 22 displays. */
#define ROOM_PERCENT 60

struct polls {
    struct task task;
    const struct task *writes;
    const struct task *identify;
    struct activity activity;
    struct power_by_signal by_signal;
    struct shares shares;
    bool in_wall[SICP_ID_MAX + 1];
    unsigned offered; /* the share of the last offer, and so of the poll in flight */
};

static bool wants_only_liveness(const struct polls *polls, const struct display *display)
{
    return display_misses(display) > 0 || display_power(display) == SICP_OFF ||
           display_readiness(display) == DISPLAY_STARTING ||
           display_refusing_since(display) != NEVER ||
           power_by_signal_awaits_check(&polls->by_signal, display) ||
           identify_is_active(polls->identify, display_id(display));
}

static bool has_room(const struct task_context *context)
{
    usec_t exchange = 2 * sicp_frame_duration(context->settings->baud);
    usec_t round = 0;
    FOR_EACH_DISPLAY (display, context->displays) {
        round += display_presence(display) == DISPLAY_ONLINE ? 2 * exchange : 0;
    }
    return round <= context->settings->poll[SICP_POLL_FAST] * ROOM_PERCENT / 100;
}

static void collect_candidates(const struct polls *polls, struct candidates *candidates)
{
    candidates->has_room = has_room(polls->task.context);
    FOR_EACH_DISPLAY (display, polls->task.context->displays) {
        if (display_presence(display) != DISPLAY_ONLINE || !display_liveness_read(display) ||
            writes_is_reading_liveness(polls->writes, display_id(display))) {
            continue;
        }
        if (wants_only_liveness(polls, display)) {
            candidates_add_liveness(candidates, display);
        } else {
            candidates_add(candidates, display);
        }
    }
}

/* The share's first reason that has a candidate, or REASON_COUNT. */
static enum poll_reason first_reason(const struct candidates *candidates, unsigned share)
{
    for (unsigned reason = poll_shares[share].first; reason <= poll_shares[share].last; reason++) {
        if (candidates->items[reason].display) {
            return (enum poll_reason)reason;
        }
    }
    return REASON_COUNT;
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct polls *polls = (struct polls *)task;
    struct candidates candidates = {.settings = task->context->settings,
                                    .activity = &polls->activity,
                                    .by_signal = &polls->by_signal,
                                    .in_wall = polls->in_wall,
                                    .moment = moment};
    uint32_t busy = 0;
    (void)kind;
    if (candidates.settings->polling) {
        collect_candidates(polls, &candidates);
    }
    for (unsigned share = 0; share < COUNT_OF(poll_shares); share++) {
        busy |= (uint32_t)(first_reason(&candidates, share) != REASON_COUNT) << share;
    }
    if (!busy) {
        return false;
    }
    polls->offered = shares_next(&polls->shares, busy);
    enum poll_reason reason = first_reason(&candidates, polls->offered);
    *work =
        task_plan_poll(task, candidates.items[reason].display, candidates.items[reason].property);
    work->is_a_probe = reason == STANDBY_PROBE;
    return true;
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct polls *polls = (struct polls *)task;
    const struct sicp_property *property = work->property;
    int before = display_value(work->display, property);
    shares_charge(&polls->shares, polls->offered, poll_shares[polls->offered].weight,
                  outcome->ended - outcome->started);
    power_by_signal_on_poll(&polls->by_signal, work, outcome);
    int after = display_value(work->display, property);
    /* Sensors, the signal and clocks change with nobody there. */
    if (property->write && property->type != SICP_CLOCK && before != after &&
        before != SICP_UNKNOWN && after != SICP_UNKNOWN) {
        activity_note_change(&polls->activity, display_id(work->display), outcome->ended);
    }
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    struct polls *polls = (struct polls *)task;
    power_by_signal_on_display_event(&polls->by_signal, display, event);
    if (event == DISPLAY_COMMANDED) {
        activity_note_command(&polls->activity, display_id(display), now);
    } else if (event == DISPLAY_ACTION_SENT) {
        activity_note_key(&polls->activity, display_id(display), now);
    }
}

void polls_set_in_wall(struct task *task, int id, bool in_wall)
{
    ((struct polls *)task)->in_wall[id] = in_wall;
}

struct task *polls_new(const struct task_context *context, const struct task *writes,
                       const struct task *identify)
{
    static const struct task_type type = {
        .offer = offer, .on_end = on_end, .on_display_event = on_display_event};
    struct polls *polls = task_new(sizeof *polls, &type, context);
    polls->writes = writes;
    polls->identify = identify;
    return &polls->task;
}
