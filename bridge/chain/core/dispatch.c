#include "dispatch.h"

#include "notify.h"
#include "util/memory.h"

struct dispatch {
    const struct source_context *context;
    struct wire *wire;
    struct schedule *schedule;
    struct source *overhearer;
    bool in_flight;
    struct work work; /* without a source once it is disowned */
    uint64_t timeouts;
    uint64_t refusals;
};

struct dispatch *dispatch_new(const struct source_context *context, struct wire *wire,
                              struct schedule *schedule, struct source *overhearer)
{
    struct dispatch *dispatch = memory_new(sizeof *dispatch);
    *dispatch = (struct dispatch){
        .context = context, .wire = wire, .schedule = schedule, .overhearer = overhearer};
    return dispatch;
}

static void show(const struct dispatch *dispatch, const struct sicp_frame *frame, bool sent)
{
    const struct source_context *context = dispatch->context;
    const struct display *display = lineup_find(context->lineup, frame->id);
    report_frame(context->listener, frame,
                 display ? display_model(display) : context->settings->library->unidentified, sent);
}

/* ---- Ending an exchange ---- */

static void note_clash(const struct source_context *context, const struct work *work,
                       const struct wire_outcome *outcome)
{
    bool was_waited_out = outcome->verdict == WIRE_SILENT && work->display && !work->is_a_probe &&
                          outcome->ended - outcome->started >= context->settings->reply_timeout;
    if (wire_has_reply(outcome)) {
        clashes_note_reply(context->clashes, work->frame.id);
    } else if (was_waited_out) {
        (outcome->garbled ? clashes_note_garble : clashes_note_silence)(context->clashes,
                                                                        &work->frame);
    }
}

static void finish(struct dispatch *dispatch, const struct wire_outcome *outcome)
{
    struct work work = dispatch->work;
    bool missed = outcome->verdict == WIRE_SILENT && !work.is_a_probe;
    usec_t least = sicp_frame_duration(dispatch->context->settings->baud);
    dispatch->in_flight = false;
    dispatch->timeouts += missed;
    dispatch->refusals += outcome->verdict == WIRE_REFUSED && !work.is_a_probe;
    schedule_charge(dispatch->schedule, outcome->started,
                    usec_max(outcome->ended - outcome->started, least));
    note_clash(dispatch->context, &work, outcome);
    if (work.display && wire_has_reply(outcome)) {
        display_heard(work.display, outcome->ended);
    } else if (work.display && missed) {
        display_missed(work.display, outcome->garbled, outcome->ended);
        dispatch->overhearer->type->overhear(dispatch->overhearer, work.display, outcome);
    } else if (work.display && !work.is_a_probe) {
        display_overdue(work.display);
    }
    if (work.source) {
        work.source->type->ended(work.source, &work, outcome);
    }
}

static void give_up(struct dispatch *dispatch, enum wire_verdict verdict, usec_t now)
{
    struct wire_outcome outcome = wire_give_up(dispatch->wire, verdict, now);
    finish(dispatch, &outcome);
}

static void check_expiry(struct dispatch *dispatch, struct moment *moment)
{
    if (moment_has_come(moment, wire_timeout_at(dispatch->wire))) {
        give_up(dispatch, WIRE_SILENT, moment->now);
    } else if (dispatch->work.yields && schedule_is_pressed(dispatch->schedule, moment) &&
               moment_has_come(moment, wire_overdue_at(dispatch->wire))) {
        give_up(dispatch, WIRE_INTERRUPTED, moment->now);
    }
}

void dispatch_disown(struct dispatch *dispatch, const struct display *display)
{
    if (dispatch->in_flight && dispatch->work.display == display) {
        dispatch->work.source = NULL;
        dispatch->work.display = NULL;
        wire_drop_property(dispatch->wire);
    }
}

void dispatch_cut(struct dispatch *dispatch)
{
    dispatch->in_flight = false;
    wire_cut(dispatch->wire);
}

/* ---- Starting one ---- */

static enum wire_prospect prospect_of(const struct display *display)
{
    if (!display) {
        return WIRE_STRANGER;
    }
    return display_is_answering(display) ? WIRE_HEALTHY : WIRE_DOUBTFUL;
}

static void start(struct dispatch *dispatch, const struct work *work, struct moment *moment)
{
    struct wire_request request = {work->frame, work->patience, prospect_of(work->display),
                                   work->property, work->source};
    if (work->source->type->started) {
        work->source->type->started(work->source, work, moment->now);
    }
    dispatch->in_flight = true;
    dispatch->work = *work;
    wire_start(dispatch->wire, &request, moment->now);
    moment->deadline = (work->yields ? wire_overdue_at : wire_timeout_at)(dispatch->wire);
    show(dispatch, &work->frame, true);
}

bool dispatch_advance(struct dispatch *dispatch, struct moment *moment,
                      uint8_t frame[SICP_FRAME_SIZE])
{
    struct work work;
    if (dispatch->in_flight) {
        check_expiry(dispatch, moment);
    }
    if (dispatch->in_flight || !moment_has_come(moment, wire_free_at(dispatch->wire)) ||
        !schedule_next(dispatch->schedule, moment, &work)) {
        return false;
    }
    start(dispatch, &work, moment);
    sicp_frame_encode(&work.frame, frame);
    return true;
}

/* ---- Frames that come in ---- */

static void take_late_reply(struct dispatch *dispatch, const struct wire_arrival *late, usec_t now)
{
    struct display *display = lineup_find(dispatch->context->lineup, late->frame.id);
    struct source *source = late->request.sender;
    bool is_asked_again = display && dispatch->in_flight && dispatch->work.display == display;
    clashes_note_reply(dispatch->context->clashes, late->frame.id);
    if (display) {
        display_heard(display, now);
    }
    if (source->type->answered_late && !is_asked_again) {
        source->type->answered_late(source, late, now);
    }
}

static void take_arrival(struct dispatch *dispatch, const struct wire_arrival *arrival, usec_t now)
{
    const struct chain_listener *listener = dispatch->context->listener;
    struct source *asker = dispatch->in_flight ? dispatch->work.source : NULL;
    show(dispatch, &arrival->frame, false);
    if (asker && asker->type->heard && !sicp_frame_is_request(&arrival->frame)) {
        asker->type->heard(asker, &arrival->frame);
    }
    switch (arrival->kind) {
    case WIRE_ANSWER:
        finish(dispatch, &arrival->outcome);
        break;
    case WIRE_LATE:
        take_late_reply(dispatch, arrival, now);
        break;
    case WIRE_TOO_LATE:
        report_notice(listener, NOTICE_LATE_REPLY, LOG_WARNING, arrival->frame.id,
                      "answered after the timeout; if that recurs, raise reply_timeout");
        break;
    case WIRE_DUPLICATE:
        clashes_note_second_reply(dispatch->context->clashes, arrival->frame.id);
        report_notice(listener, NOTICE_ID_CONFLICT, LOG_WARNING, arrival->frame.id,
                      "a request was answered twice; check that no two displays have this Set ID");
        break;
    case WIRE_OTHER:
        break;
    }
}

void dispatch_receive(struct dispatch *dispatch, const uint8_t *bytes, size_t count, usec_t now)
{
    for (size_t i = 0; i < count; i++) {
        struct wire_arrival arrival;
        if (wire_receive(dispatch->wire, bytes[i], now, &arrival)) {
            take_arrival(dispatch, &arrival, now);
        }
    }
}

struct chain_stats dispatch_stats(const struct dispatch *dispatch)
{
    struct wire_stats wire = wire_stats(dispatch->wire);
    return (struct chain_stats){.exchanges = wire.exchanges,
                                .timeouts = dispatch->timeouts,
                                .refusals = dispatch->refusals,
                                .noise = wire.noise,
                                .strays = wire.strays,
                                .replies = wire.replies,
                                .reply_time = wire.reply_time,
                                .line_time = wire.line_time};
}
