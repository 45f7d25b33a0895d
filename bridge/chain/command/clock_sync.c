/*
 * A display's clock is read now and then, and whenever it is likely to be wrong: when local time
 * jumps, and when the display comes back or wakes. It is written only after a read has found it
 * off, because a write may wear the display's memory, and is then read again.
 */
#include "clock_sync.h"

#include "core/notify.h"
#include "sicp/codec.h"
#include "writes.h"

/* A short mains cut can pass unseen. A minute is soon enough for a timer, and takes a twentieth of
 * the line with 100 clocks. */
#define LONGEST_PERIOD SECONDS(60)

/* For a display that is booting, and so may not take it yet. */
#define WAKING_PERIOD SECONDS(2)

enum step {
    LOOK,
    SET,
    VERIFY,
};

struct watch_on_clock {
    enum step step;
    usec_t due;
    bool complained;
};

struct clocks {
    struct source source;
    const struct source *writes;
    int time_of_day; /* at `told_at`, or SICP_UNKNOWN */
    usec_t told_at;
    struct watch_on_clock watches[SICP_ID_MAX + 1];
};

static int local_time(const struct clocks *clocks, usec_t now)
{
    return sicp_time_after(clocks->time_of_day, now - clocks->told_at);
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

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct clocks *clocks = (struct clocks *)source;
    (void)kind;
    if (clocks->time_of_day == SICP_UNKNOWN) {
        return false;
    }
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        int id = display_id(display);
        const struct sicp_property *clock =
            moment_has_come(moment, clocks->watches[id].due) ? clock_of(display) : NULL;
        if (clock && display_is_answering(display) && !writes_count(clocks->writes, id) &&
            display_readiness(display) != DISPLAY_STARTING) {
            *work = source_plan_read(source, display, clock, WIRE_WAIT_IF_ABLE);
            if (clocks->watches[id].step == SET) {
                work->frame = sicp_encode_write(id, clock, local_time(clocks, moment->now));
            }
            return true;
        }
    }
    return false;
}

static void complain(const struct source *source, const struct display *display,
                     struct watch_on_clock *watch)
{
    /* One that is off may well refuse, and is tried again as it wakes. */
    if (!watch->complained && display_readiness(display) == DISPLAY_RUNNING) {
        watch->complained = true;
        report_notice(source->context->listener, NOTICE_CLOCK_REFUSED, LOG_WARNING,
                      display_id(display),
                      "its clock is wrong, and it does not take the time; if it is on, set the "
                      "clock in its own menu");
    }
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct clocks *clocks = (struct clocks *)source;
    struct watch_on_clock *watch = &clocks->watches[work->frame.id];
    if (work->frame.mode == SICP_WRITE) {
        watch->step = VERIFY;
        return;
    }
    source_take_reading(work, outcome, true);
    int shown = outcome->verdict == WIRE_ANSWERED
                    ? sicp_decode_value(&outcome->reply, work->property)
                    : SICP_UNKNOWN;
    bool right =
        shown != SICP_UNKNOWN && sicp_times_agree(shown, local_time(clocks, outcome->ended));
    bool wrong = outcome->verdict == WIRE_ANSWERED && !right;
    if (wrong && watch->step == LOOK) {
        watch->step = SET;
        return;
    }
    if (wrong) {
        complain(source, work->display, watch);
    } else if (right && watch->step == VERIFY) {
        report_notice(source->context->listener, NOTICE_CLOCK_SET, LOG_INFO, work->frame.id,
                      "its clock was set to local time");
    }
    enum display_readiness readiness = display_readiness(work->display);
    bool soon = !right && (!wire_has_reply(outcome) ||
                           (readiness != DISPLAY_STANDBY && readiness != DISPLAY_RUNNING));
    usec_t period = usec_min(source->context->settings->poll[SICP_POLL_SLOW], LONGEST_PERIOD);
    watch->step = LOOK;
    watch->due = outcome->ended + (soon ? usec_min(WAKING_PERIOD, period) : period);
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    struct watch_on_clock *watch = &((struct clocks *)source)->watches[display_id(display)];
    if (event != DISPLAY_CHANGED) {
        watch->step = LOOK;
        watch->due = now;
    }
}

struct source *clocks_new(const struct source_context *context, const struct source *writes)
{
    static const struct source_type type = {.offer = offer, .ended = ended, .follow = follow};
    struct clocks *clocks = source_new(sizeof *clocks, &type, context);
    clocks->writes = writes;
    clocks->time_of_day = SICP_UNKNOWN;
    return &clocks->source;
}

void clocks_tell_time(struct source *source, int time_of_day, usec_t now)
{
    struct clocks *clocks = (struct clocks *)source;
    bool jumped = clocks->time_of_day == SICP_UNKNOWN ||
                  !sicp_times_agree(time_of_day, local_time(clocks, now));
    clocks->time_of_day = time_of_day;
    clocks->told_at = now;
    for (int id = 1; id <= SICP_ID_MAX && jumped; id++) {
        clocks->watches[id].due = now;
    }
}
