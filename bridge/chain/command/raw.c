#include "raw.h"

#include "core/notify.h"
#include "core/turns.h"
#include "sicp/raw.h"

struct raw {
    struct task task;
    struct pending_tokens tokens;
    struct sicp_frame frame; /* that is waiting */
    struct sicp_frame sent;
    struct sicp_frame answer; /* to `sent`, if `is_answered` */
    bool is_answered;
};

/* The work names no display, as it must end even if its display is removed meanwhile. */
static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct raw *raw = (struct raw *)task;
    (void)kind;
    *work = (struct work){.task = task, .frame = raw->frame, .wait_policy = WIRE_WAIT_FULLY};
    return raw->tokens.waiting.present &&
           turns_admit(task->context, work, TURNS_FIRST_PLACE, moment);
}

static bool reaches(const struct sicp_frame *frame, const struct display *display)
{
    return frame->id == SICP_ID_WILDCARD || frame->id == SICP_ID_ANY ||
           frame->id == display_id(display);
}

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    struct raw *raw = (struct raw *)task;
    pending_tokens_start(&raw->tokens);
    raw->sent = work->frame;
    raw->is_answered = false;
    FOR_EACH_DISPLAY (display, task->context->displays) {
        if (raw->sent.mode == SICP_WRITE && reaches(&raw->sent, display)) {
            notify_writing(task->context->listener,
                           (struct chain_sent_write){.id = display_id(display)});
            display_raw_write_sent(display, &raw->sent, now);
        }
    }
}

static void on_reply(struct task *task, const struct sicp_frame *reply)
{
    struct raw *raw = (struct raw *)task;
    if (sicp_raw_is_answer(reply, &raw->sent, task->context->settings->library)) {
        raw->answer = *reply;
        raw->is_answered = true;
    }
}

static void tell_display(const struct raw *raw, struct display *display, usec_t now)
{
    const struct task_context *context = raw->task.context;
    /* An answer to a frame for all displays does not say who has obeyed. */
    const struct sicp_frame *answer =
        raw->is_answered && raw->sent.id == display_id(display) ? &raw->answer : NULL;
    if (answer && answer->id == display_id(display)) {
        display_on_reply(display, now);
    } else if (!answer && raw->sent.id == display_id(display)) {
        display_on_overdue(display); /* no miss, since the display may not know the command */
    }
    if (answer && answer->mode == SICP_REFUSAL) {
        return;
    }
    if (sicp_raw_may_erase(&raw->sent, context->settings->library)) {
        display_reset(display, now);
    } else if (raw->sent.mode == SICP_WRITE) {
        if (answer) {
            put_back_list_note_write(context->put_backs, &raw->sent);
        }
        display_on_raw_write(display, &raw->sent, answer, now);
    }
}

static void tell_displays(const struct raw *raw, usec_t now)
{
    FOR_EACH_DISPLAY (display, raw->task.context->displays) {
        if (reaches(&raw->sent, display)) {
            tell_display(raw, display, now);
        }
    }
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct raw *raw = (struct raw *)task;
    (void)work;
    tell_displays(raw, outcome->ended);
    pending_tokens_end(&raw->tokens, task_outcome_of(outcome->kind));
}

static void cancel(struct task *task, usec_t now)
{
    struct raw *raw = (struct raw *)task;
    if (raw->tokens.in_flight.present) {
        tell_displays(raw, now);
    }
    pending_tokens_cancel(&raw->tokens);
}

struct task *raw_new(const struct task_context *context)
{
    static const struct task_type type = {.offer = offer,
                                          .on_start = on_start,
                                          .on_reply = on_reply,
                                          .on_end = on_end,
                                          .cancel = cancel};
    struct raw *raw = task_new(sizeof *raw, &type, context);
    raw->tokens.listener = context->listener;
    return &raw->task;
}

void raw_add(struct task *task, const struct sicp_frame *frame, void *token)
{
    struct raw *raw = (struct raw *)task;
    pending_tokens_add(&raw->tokens, token);
    raw->frame = *frame;
}

void raw_cancel_start(struct task *task, int id)
{
    struct raw *raw = (struct raw *)task;
    if ((id == SICP_ID_WILDCARD || id == raw->frame.id) &&
        turns_are_needed_for(task->context, &raw->frame)) {
        pending_tokens_skip(&raw->tokens, CHAIN_SUPERSEDED);
    }
}
