#include "broadcast.h"

#include "core/notify.h"
#include "core/turns.h"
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
    uint64_t yields_until;     /* in the wire's count of exchanges */
    int read[SICP_ID_MAX + 1]; /* what each staggered display has said since the command */
};

enum {
    NOT_READ = SICP_UNKNOWN - 1
};

/*
 * The wildcard would start all displays at once, so an ON uses it only if every staggered display
 * is on. Each is read first: one remote control may have switched a whole wall off since the last
 * poll. Returns false if any may be off. Otherwise `unread` is the next to read, or NULL.
 */
static bool staggered_seem_on(const struct broadcast *broadcast, usec_t now,
                              struct display **unread)
{
    const struct task_context *context = broadcast->task.context;
    FOR_EACH_DISPLAY (display, context->displays) {
        int read = broadcast->read[display_id(display)];
        if (!turns_apply_to(context, display_id(display))) {
            continue;
        }
        if (!turns_seems_on(display, now) || (read != NOT_READ && read != SICP_ON)) {
            return false;
        }
        *unread = !*unread && read == NOT_READ ? display : *unread;
    }
    return true;
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct broadcast *broadcast = (struct broadcast *)task;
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
    struct display *unread = NULL;
    if (broadcast->value == SICP_ON && !staggered_seem_on(broadcast, moment->now, &unread)) {
        writes_skip_broadcast(writes, moment->now);
        pending_tokens_skip(&broadcast->tokens, CHAIN_OK);
        return false;
    }
    if (unread) {
        *work = task_plan_read(task, unread, display_liveness_read(unread), WIRE_WAIT_IN_BUDGET);
        work->preemptible = false; /* or this very offer would cut it short */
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
    if (work->display) {
        return;
    }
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
    struct broadcast *broadcast = (struct broadcast *)task;
    if (work->display) {
        task_deliver_reading(work, outcome, false);
        broadcast->read[work->frame.id] = task_value_in(work, outcome);
    } else {
        pending_tokens_end(&broadcast->tokens, CHAIN_OK);
    }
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
    /* An ON that is given again and again must still come to the end of its reads. */
    for (int id = 1; id <= SICP_ID_MAX && !broadcast->tokens.waiting.present; id++) {
        broadcast->read[id] = NOT_READ;
    }
    pending_tokens_add(&broadcast->tokens, token);
    broadcast->value = value;
    broadcast->yields_until =
        value == SICP_OFF ? wire_stats(task->context->wire).exchanges + TURNS_BEFORE_OFF : 0;
    /* The checks are queued now, so that a command that comes before the frame is out is newer. */
    FOR_EACH_DISPLAY (display, task->context->displays) {
        writes_add_check(broadcast->writes, display_id(display), value, token, now);
    }
}
