/* A display's clock is read now and then, and whenever it is likely to be wrong: when local time
 * jumps, and when the display comes back or wakes. The clock is written only after a read has found
 * it wrong, because a write may wear the display's memory, and is then read again. */
#include "clock_sync.h"

#include "core/notify.h"
#include "sicp/codec.h"
#include "writes.h"

/* A short mains cut can pass unseen. A minute is soon enough for a timer, and takes a twentieth of
 * the line with 100 clocks. */
#define LONGEST_PERIOD SECONDS(60)

/* The period for a display that is booting, and so may not accept the time yet. */
#define WAKING_PERIOD SECONDS(2)

enum clock_step {
    CLOCK_READ,
    CLOCK_WRITE,
    CLOCK_VERIFY,
};

struct display_clock {
    enum clock_step step;
    usec_t due;
    bool warned;
};

struct clock_sync {
    struct task task;
    const struct task *writes;
    int time_of_day; /* at `time_set_at`, or SICP_UNKNOWN */
    usec_t time_set_at;
    struct display_clock states[SICP_ID_MAX + 1];
};

static int local_time(const struct clock_sync *sync, usec_t now)
{
    return sicp_time_after(sync->time_of_day, now - sync->time_set_at);
}

static const struct sicp_property *clock_of(const struct display *display)
{
    const struct sicp_model *model = display_model(display);
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (property->type == SICP_CLOCK && property->read && property->write) {
            return property;
        }
    }
    return NULL;
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    struct clock_sync *sync = (struct clock_sync *)task;
    (void)kind;
    if (sync->time_of_day == SICP_UNKNOWN) {
        return false;
    }
    FOR_EACH_DISPLAY (display, task->context->displays) {
        int id = display_id(display);
        const struct sicp_property *clock =
            moment_has_come(moment, sync->states[id].due) ? clock_of(display) : NULL;
        if (clock && display_is_answering(display) && !writes_count(sync->writes, id) &&
            display_readiness(display) != DISPLAY_STARTING) {
            *work = task_plan_read(task, display, clock, WIRE_WAIT_IN_BUDGET);
            if (sync->states[id].step == CLOCK_WRITE) {
                work->frame = sicp_encode_write(id, clock, local_time(sync, moment->now));
            }
            return true;
        }
    }
    return false;
}

static void warn_once(const struct task *task, const struct display *display,
                      struct display_clock *state)
{
    /* A display that is off may well refuse, and is tried again as it wakes. */
    if (!state->warned && display_readiness(display) == DISPLAY_RUNNING) {
        state->warned = true;
        notify_notice(task->context->listener, NOTICE_CLOCK_REFUSED, LOG_WARNING,
                      display_id(display),
                      "its clock is wrong, and it does not take the time; if it is on, set the "
                      "clock in its own menu");
    }
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct clock_sync *sync = (struct clock_sync *)task;
    struct display_clock *state = &sync->states[work->frame.id];
    if (work->frame.mode == SICP_WRITE) {
        state->step = CLOCK_VERIFY;
        return;
    }
    task_deliver_reading(work, outcome, true);
    int shown = task_value_in(work, outcome);
    bool right = shown != SICP_UNKNOWN && sicp_times_agree(shown, local_time(sync, outcome->ended));
    bool wrong = outcome->kind == WIRE_ANSWERED && !right;
    if (wrong && state->step == CLOCK_READ) {
        state->step = CLOCK_WRITE;
        return;
    }
    if (wrong) {
        warn_once(task, work->display, state);
    } else if (right && state->step == CLOCK_VERIFY) {
        notify_notice(task->context->listener, NOTICE_CLOCK_SET, LOG_INFO, work->frame.id,
                      "its clock was set to local time");
    }
    enum display_readiness readiness = display_readiness(work->display);
    bool soon = !right && (!wire_has_reply(outcome) ||
                           (readiness != DISPLAY_STANDBY && readiness != DISPLAY_RUNNING));
    usec_t period = usec_min(task->context->settings->poll[SICP_POLL_SLOW], LONGEST_PERIOD);
    state->step = CLOCK_READ;
    state->due = outcome->ended + (soon ? usec_min(WAKING_PERIOD, period) : period);
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    struct display_clock *state = &((struct clock_sync *)task)->states[display_id(display)];
    if (event != DISPLAY_CHANGED) {
        state->step = CLOCK_READ;
        state->due = now;
    }
}

struct task *clock_sync_new(const struct task_context *context, const struct task *writes)
{
    static const struct task_type type = {
        .offer = offer, .on_end = on_end, .on_display_event = on_display_event};
    struct clock_sync *sync = task_new(sizeof *sync, &type, context);
    sync->writes = writes;
    sync->time_of_day = SICP_UNKNOWN;
    return &sync->task;
}

void clock_sync_set_time(struct task *task, int time_of_day, usec_t now)
{
    struct clock_sync *sync = (struct clock_sync *)task;
    bool jumped =
        sync->time_of_day == SICP_UNKNOWN || !sicp_times_agree(time_of_day, local_time(sync, now));
    sync->time_of_day = time_of_day;
    sync->time_set_at = now;
    for (int id = 1; id <= SICP_ID_MAX && jumped; id++) {
        sync->states[id].due = now;
    }
}
