#include "broadcast.h"

#include "core/notify.h"
#include "put_backs.h"
#include "sicp/codec.h"
#include "writes.h"

/* Displays refuse settings once they are off, so an OFF lets this many earlier writes go first.
 * That is enough for a scene, and takes under half a second. */
#define TURNS_BEFORE_OFF 16

struct broadcast {
    struct task task;
    struct task *writes;
    struct task *put_backs;
    struct pending_tokens tokens;
    int value;
    uint64_t yields_until; /* in the wire's count of exchanges */
};

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct broadcast *broadcast = (struct broadcast *)task;
    struct task *writes = broadcast->writes;
    struct task *put_backs = broadcast->put_backs;
    (void)kind;
    if (!broadcast->tokens.waiting.present) {
        return false;
    }
    if (wire_stats(task->context->wire).exchanges < broadcast->yields_until &&
        (put_backs->type->offer(put_backs, PUT_BACKS_WRITES, moment, work) ||
         writes->type->offer(writes, WRITES_BEFORE_BROADCAST, moment, work))) {
        return true;
    }
    const struct sicp_model *any = task->context->settings->library->unidentified;
    *work = (struct work){
        .task = task,
        .frame = sicp_encode_write(SICP_ID_WILDCARD, sicp_model_power(any), broadcast->value),
        .wait_policy = WIRE_WAIT_NONE,
        .is_a_probe = true};
    return true;
}

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    struct broadcast *broadcast = (struct broadcast *)task;
    (void)work;
    pending_tokens_start(&broadcast->tokens);
    FOR_EACH_DISPLAY (display, task->context->displays) {
        notify_writing(
            task->context->listener,
            (struct chain_sent_write){broadcast->tokens.in_flight.token, display_id(display),
                                      sicp_model_power(display_model(display)), broadcast->value});
    }
    writes_note_broadcast(broadcast->writes, broadcast->value, now);
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    (void)work;
    (void)outcome;
    pending_tokens_end(&((struct broadcast *)task)->tokens, CHAIN_OK);
}

static void cancel(struct task *task, usec_t now)
{
    (void)now;
    pending_tokens_cancel(&((struct broadcast *)task)->tokens);
}

struct task *broadcast_new(const struct task_context *context, struct task *writes,
                           struct task *put_backs)
{
    static const struct task_type type = {
        .offer = offer, .on_start = on_start, .on_end = on_end, .cancel = cancel};
    struct broadcast *broadcast = task_new(sizeof *broadcast, &type, context);
    broadcast->writes = writes;
    broadcast->put_backs = put_backs;
    broadcast->tokens = (struct pending_tokens){.listener = context->listener, .property = "power"};
    return &broadcast->task;
}

void broadcast_add(struct task *task, int value, void *token, usec_t now)
{
    struct broadcast *broadcast = (struct broadcast *)task;
    pending_tokens_add(&broadcast->tokens, token);
    broadcast->value = value;
    broadcast->yields_until =
        value == SICP_OFF ? wire_stats(task->context->wire).exchanges + TURNS_BEFORE_OFF : 0;
    /* The checks are queued now, so that a command that comes before the frame is out is newer. */
    FOR_EACH_DISPLAY (display, task->context->displays) {
        writes_add_check(broadcast->writes, display_id(display), value, token, now);
    }
}
