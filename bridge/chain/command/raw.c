#include "raw.h"

#include "core/notify.h"
#include "core/turns.h"

struct raw {
    struct task task;
    struct pending_tokens tokens;
    struct sicp_frame frame;
};

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct raw *raw = (struct raw *)task;
    (void)kind;
    *work = (struct work){.task = task, .frame = raw->frame, .wait_policy = WIRE_WAIT_FULLY};
    return raw->tokens.waiting.present &&
           turns_admit(task->context, work, TURNS_FIRST_PLACE, moment);
}

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    (void)work;
    (void)now;
    pending_tokens_start(&((struct raw *)task)->tokens);
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    if (work->frame.mode == SICP_WRITE && outcome->kind == WIRE_ANSWERED) {
        put_back_list_note_write(task->context->put_backs, &work->frame);
    }
    pending_tokens_end(&((struct raw *)task)->tokens, task_outcome_of(outcome->kind));
}

static void cancel(struct task *task, usec_t now)
{
    (void)now;
    pending_tokens_cancel(&((struct raw *)task)->tokens);
}

struct task *raw_new(const struct task_context *context)
{
    static const struct task_type type = {
        .offer = offer, .on_start = on_start, .on_end = on_end, .cancel = cancel};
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
