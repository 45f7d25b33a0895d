#include "dispatch.h"

#include "notify.h"
#include "turns.h"
#include "util/memory.h"

struct dispatch {
    const struct task_context *context;
    struct wire *wire;
    struct scheduler *scheduler;
    struct task *miss_observer;
    bool in_flight;
    struct work work; /* has no task after dispatch_detach() */
    uint64_t timeouts;
    uint64_t refusals;
};

struct dispatch *dispatch_new(const struct task_context *context, struct wire *wire,
                              struct scheduler *scheduler, struct task *miss_observer)
{
    struct dispatch *dispatch = memory_new(sizeof *dispatch);
    *dispatch = (struct dispatch){
        .context = context, .wire = wire, .scheduler = scheduler, .miss_observer = miss_observer};
    return dispatch;
}

static void notify_of_frame(const struct dispatch *dispatch, const struct sicp_frame *frame,
                            bool sent)
{
    const struct task_context *context = dispatch->context;
    const struct display *display = display_table_find(context->displays, frame->id);
    notify_frame(context->listener, frame,
                 display ? display_model(display) : context->settings->library->unidentified, sent);
}

static void note_turn(const struct dispatch *dispatch, usec_t ended)
{
    const struct chain_stagger *stagger = dispatch->context->stagger;
    if (dispatch->work.takes_turn) {
        stagger->on_turn(stagger->context, dispatch->work.frame.id, ended);
    }
}

/* ---- Ending an exchange ---- */

static void note_id_conflict(const struct task_context *context, const struct work *work,
                             const struct wire_outcome *outcome)
{
    bool was_waited_out = outcome->kind == WIRE_SILENT && work->display && !work->is_a_probe &&
                          outcome->ended - outcome->started >= context->settings->reply_timeout;
    if (wire_has_reply(outcome)) {
        id_conflicts_note_reply(context->conflicts, work->frame.id);
    } else if (was_waited_out && outcome->garbled) {
        id_conflicts_note_garble(context->conflicts, &work->frame);
    } else if (was_waited_out) {
        id_conflicts_note_silence(context->conflicts, &work->frame);
    }
}

static void finish(struct dispatch *dispatch, const struct wire_outcome *outcome)
{
    struct work work = dispatch->work;
    bool missed = outcome->kind == WIRE_SILENT && !work.is_a_probe;
    usec_t least = sicp_frame_duration(dispatch->context->settings->baud);
    dispatch->in_flight = false;
    note_turn(dispatch, outcome->ended);
    dispatch->timeouts += missed;
    dispatch->refusals += outcome->kind == WIRE_REFUSED && !work.is_a_probe;
    scheduler_charge(dispatch->scheduler, outcome->started,
                     usec_max(outcome->ended - outcome->started, least));
    note_id_conflict(dispatch->context, &work, outcome);
    if (work.display && wire_has_reply(outcome)) {
        display_on_reply(work.display, outcome->ended);
    } else if (work.display && missed) {
        display_on_miss(work.display, work.property, outcome->garbled, outcome->ended);
        dispatch->miss_observer->type->on_miss(dispatch->miss_observer, work.display, outcome);
    } else if (work.display && !work.is_a_probe) {
        display_on_overdue(work.display);
    }
    if (work.task) {
        work.task->type->on_end(work.task, &work, outcome);
    }
}

static void give_up(struct dispatch *dispatch, enum wire_outcome_kind kind, usec_t now)
{
    struct wire_outcome outcome = wire_give_up(dispatch->wire, kind, now);
    finish(dispatch, &outcome);
}

static void check_expiry(struct dispatch *dispatch, struct moment *moment)
{
    if (moment_has_come(moment, wire_timeout_at(dispatch->wire))) {
        give_up(dispatch, WIRE_SILENT, moment->now);
    } else if (dispatch->work.preemptible &&
               scheduler_wants_to_preempt(dispatch->scheduler, moment) &&
               moment_has_come(moment, wire_overdue_at(dispatch->wire))) {
        give_up(dispatch, WIRE_INTERRUPTED, moment->now);
    }
}

void dispatch_detach(struct dispatch *dispatch, const struct display *display)
{
    if (dispatch->in_flight && dispatch->work.display == display) {
        dispatch->work.task = NULL;
        dispatch->work.display = NULL;
        wire_drop_property(dispatch->wire);
    }
}

void dispatch_abort(struct dispatch *dispatch, usec_t now)
{
    if (dispatch->in_flight) {
        note_turn(dispatch, now);
    }
    dispatch->in_flight = false;
    wire_abort(dispatch->wire);
}

/* ---- Starting an exchange ---- */

static enum wire_peer peer_of(const struct display *display)
{
    if (!display) {
        return WIRE_PEER_UNKNOWN;
    }
    return display_is_answering(display) ? WIRE_PEER_HEALTHY : WIRE_PEER_SILENT;
}

static void start(struct dispatch *dispatch, const struct work *work, struct moment *moment)
{
    struct wire_request request = {work->frame, work->wait_policy, peer_of(work->display),
                                   work->property, work->task};
    if (work->task->type->on_start) {
        work->task->type->on_start(work->task, work, moment->now);
    }
    dispatch->in_flight = true;
    dispatch->work = *work;
    note_turn(dispatch, NEVER);
    wire_start(dispatch->wire, &request, moment->now);
    moment->deadline =
        work->preemptible ? wire_overdue_at(dispatch->wire) : wire_timeout_at(dispatch->wire);
    notify_of_frame(dispatch, &work->frame, true);
}

bool dispatch_advance(struct dispatch *dispatch, struct moment *moment,
                      uint8_t frame[SICP_FRAME_SIZE])
{
    struct work work;
    if (dispatch->in_flight) {
        check_expiry(dispatch, moment);
    }
    if (dispatch->in_flight || !moment_has_come(moment, wire_free_at(dispatch->wire)) ||
        !scheduler_next(dispatch->scheduler, moment, &work)) {
        return false;
    }
    start(dispatch, &work, moment);
    sicp_frame_encode(&work.frame, frame);
    return true;
}

/* ---- Frames that come in ---- */

static void on_late_reply(struct dispatch *dispatch, const struct wire_arrival *late, usec_t now)
{
    struct display *display = display_table_find(dispatch->context->displays, late->frame.id);
    struct task *task = late->request.sender;
    bool is_asked_again = display && dispatch->in_flight && dispatch->work.display == display;
    id_conflicts_note_reply(dispatch->context->conflicts, late->frame.id);
    if (display) {
        display_on_reply(display, now);
    }
    if (task->type->on_late_reply && !is_asked_again) {
        task->type->on_late_reply(task, late, now);
    }
}

static void on_arrival(struct dispatch *dispatch, const struct wire_arrival *arrival, usec_t now)
{
    const struct chain_listener *listener = dispatch->context->listener;
    struct task *asker = dispatch->in_flight ? dispatch->work.task : NULL;
    notify_of_frame(dispatch, &arrival->frame, false);
    if (asker && asker->type->on_reply && !sicp_frame_is_request(&arrival->frame)) {
        asker->type->on_reply(asker, &arrival->frame);
    }
    if (arrival->kind != WIRE_ANSWER) {
        turns_note_late_reply(dispatch->context, &arrival->frame, now);
    }
    switch (arrival->kind) {
    case WIRE_ANSWER:
        finish(dispatch, &arrival->outcome);
        break;
    case WIRE_LATE:
        on_late_reply(dispatch, arrival, now);
        break;
    case WIRE_TOO_LATE:
        notify_notice(listener, NOTICE_LATE_REPLY, LOG_WARNING, arrival->frame.id,
                      "answered after the timeout; if that recurs, raise reply_timeout");
        break;
    case WIRE_DUPLICATE:
        id_conflicts_note_second_reply(dispatch->context->conflicts, arrival->frame.id);
        notify_notice(listener, NOTICE_ID_CONFLICT, LOG_WARNING, arrival->frame.id,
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
            on_arrival(dispatch, &arrival, now);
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
