#include "offline_poll.h"

#include "command/writes.h"
#include "scan/identify.h"
#include "sicp/fingerprint.h"

struct offline_poll {
    struct task task;
    const struct task *writes;
    struct task *identify;
};

/* Without a configured model, any display may have taken this ID, so the probes are tried too. */
static struct work plan_poll(struct task *task, struct display *display)
{
    struct work work = task_plan_poll(task, display, display_liveness_read(display));
    unsigned misses = display_misses(display);
    if (!display_model_is_configured(display) &&
        (!display_is_identified(display) || misses % 2 == 1)) {
        work.property = NULL;
        work.frame =
            sicp_probe_frame(work.frame.id, (enum sicp_probe)(misses % SICP_PRESENCE_PROBE_COUNT));
    }
    return work;
}

static usec_t due_of(const struct task_context *context, const struct display *display)
{
    return display_liveness_due(display, context->settings->poll[SICP_POLL_FAST]);
}

/* Of the displays that have not been given up, the one that has been asked least. */
static struct display *next_first(const struct task_context *context, struct moment *moment)
{
    struct display *best = NULL;
    FOR_EACH_DISPLAY (display, context->displays) {
        enum display_presence presence = display_presence(display);
        bool not_asked = presence == DISPLAY_OFFLINE && display_misses(display) == 0;
        if ((presence == DISPLAY_PENDING || not_asked) &&
            (context->settings->polling || !display_model_is_configured(display)) &&
            moment_has_come(moment, due_of(context, display)) &&
            (!best || display_misses(display) < display_misses(best))) {
            best = display;
        }
    }
    return best;
}

static struct display *next_offline(const struct offline_poll *polls, struct moment *moment)
{
    const struct task_context *context = polls->task.context;
    struct display *best = NULL;
    usec_t earliest = NEVER;
    FOR_EACH_DISPLAY (display, context->displays) {
        if (display_presence(display) == DISPLAY_OFFLINE && due_of(context, display) < earliest &&
            !writes_is_reading_liveness(polls->writes, display_id(display))) {
            best = display;
            earliest = due_of(context, display);
        }
    }
    return context->settings->polling && moment_has_come(moment, earliest) ? best : NULL;
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct display *display = kind == OFFLINE_POLL_FIRST
                                  ? next_first(task->context, moment)
                                  : next_offline((struct offline_poll *)task, moment);
    if (display) {
        *work = plan_poll(task, display);
    }
    return display != NULL;
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    task_deliver_reading(work, outcome, true);
    if (!work->property && wire_has_reply(outcome)) {
        identify_on_probe(((struct offline_poll *)task)->identify, work->display, &work->frame,
                          outcome);
    }
}

struct task *offline_poll_new(const struct task_context *context, const struct task *writes,
                              struct task *identify)
{
    static const struct task_type type = {.offer = offer, .on_end = on_end};
    struct offline_poll *polls = task_new(sizeof *polls, &type, context);
    polls->writes = writes;
    polls->identify = identify;
    return &polls->task;
}
