#include "polls.h"

#include "candidates.h"
#include "command/writes.h"
#include "core/scheduler.h"
#include "scan/identify.h"

/*
 * Each share serves a range of reasons, the earlier first. On a chain of 100, the watch is late
 * most of the time, and these weights leave it two thirds of the polling whatever else is due: a
 * round then takes up to 4.3 s. Only values that were never read take more, and stretch that to 9
 * s. The last five share what the others leave, which on a short chain is nearly all.
 */
static const struct poll_share {
    enum agenda_reason first;
    enum agenda_reason last;
    int weight;
} poll_shares[] = {
    {FIRST_SIGNAL, FIRST_OTHER, 2600},
    {CHECK_OF_SIGNAL, LATE_WATCH, 1340},
    {LATE_SOURCE, LATE_SOURCE, 190},
    {AFTER_KEY, OVERDUE, 430},
    {OVERDUE, OVERDUE, 20},
    {STIRRED, STIRRED_OTHER, 100},
    {DUE_WATCH, DUE_WATCH, 80},
    {DUE_SOURCE, DUE_SOURCE, 6},
    {DUE_POWER, DUE_POWER, 9},
    {DUE_NORMAL, DUE_NORMAL, 24},
    {DUE_SLOW, DUE_SLOW, 3},
};

/* Reads of both power and signal may take this much of the line. At 9600 baud and with the default
 * period, that is 22 displays. */
#define ROOM_PERCENT 60

struct polls {
    struct source source;
    const struct source *writes;
    const struct source *identify;
    struct attention attention;
    struct witness witness;
    struct shares shares;
    unsigned offered; /* the share of the last offer, and so of the poll in flight */
};

static bool wants_only_life_sign(const struct polls *polls, const struct display *display)
{
    return display_misses(display) > 0 || display_power(display) == SICP_OFF ||
           display_readiness(display) == DISPLAY_STARTING ||
           witness_awaits_check(&polls->witness, display) ||
           identify_is_active(polls->identify, display_id(display));
}

static bool has_room(const struct source_context *context)
{
    usec_t exchange = 2 * sicp_frame_duration(context->settings->baud);
    usec_t round = 0;
    FOR_EACH_DISPLAY (display, context->lineup) {
        round += display_presence(display) == DISPLAY_ONLINE ? 2 * exchange : 0;
    }
    return round <= context->settings->poll[SICP_POLL_FAST] * ROOM_PERCENT / 100;
}

static void draw_up(const struct polls *polls, struct agenda *agenda)
{
    agenda->has_room = has_room(polls->source.context);
    FOR_EACH_DISPLAY (display, polls->source.context->lineup) {
        if (display_presence(display) == DISPLAY_ONLINE && display_life_sign(display) &&
            !writes_is_watching(polls->writes, display_id(display))) {
            (wants_only_life_sign(polls, display) ? agenda_add_life_sign : agenda_add)(agenda,
                                                                                       display);
        }
    }
}

/* The share's first reason with a read, or REASON_COUNT. */
static enum agenda_reason first_reason(const struct agenda *agenda, unsigned share)
{
    for (unsigned reason = poll_shares[share].first; reason <= poll_shares[share].last; reason++) {
        if (agenda->items[reason].display) {
            return (enum agenda_reason)reason;
        }
    }
    return REASON_COUNT;
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct polls *polls = (struct polls *)source;
    struct agenda agenda = {.settings = source->context->settings,
                            .attention = &polls->attention,
                            .witness = &polls->witness,
                            .moment = moment};
    uint32_t busy = 0;
    (void)kind;
    if (agenda.settings->polling) {
        draw_up(polls, &agenda);
    }
    for (unsigned share = 0; share < COUNT_OF(poll_shares); share++) {
        busy |= (uint32_t)(first_reason(&agenda, share) != REASON_COUNT) << share;
    }
    if (!busy) {
        return false;
    }
    polls->offered = shares_next(&polls->shares, busy);
    enum agenda_reason reason = first_reason(&agenda, polls->offered);
    *work = source_plan_poll(source, agenda.items[reason].display, agenda.items[reason].property);
    work->is_a_probe = reason == STANDBY_TRIAL;
    return true;
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct polls *polls = (struct polls *)source;
    const struct sicp_property *property = work->property;
    int before = display_value(work->display, property);
    shares_charge(&polls->shares, polls->offered, poll_shares[polls->offered].weight,
                  outcome->ended - outcome->started);
    witness_take_poll(&polls->witness, work, outcome);
    int after = display_value(work->display, property);
    /* Sensors, the signal and clocks change with nobody there. */
    if (property->write && property->type != SICP_CLOCK && before != after &&
        before != SICP_UNKNOWN && after != SICP_UNKNOWN) {
        attention_note_stir(&polls->attention, display_id(work->display), outcome->ended);
    }
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    struct polls *polls = (struct polls *)source;
    witness_follow(&polls->witness, display, event);
    if (event == DISPLAY_COMMANDED) {
        attention_note_command(&polls->attention, display_id(display), now);
    } else if (event == DISPLAY_KEYED) {
        attention_note_key(&polls->attention, display_id(display), now);
    }
}

struct source *polls_new(const struct source_context *context, const struct source *writes,
                         const struct source *identify)
{
    static const struct source_type type = {.offer = offer, .ended = ended, .follow = follow};
    struct polls *polls = source_new(sizeof *polls, &type, context);
    polls->writes = writes;
    polls->identify = identify;
    return &polls->source;
}
