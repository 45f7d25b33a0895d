/*
 * A running display that echoes a write has applied it, so the plain case is one exchange.
 * Otherwise:
 *
 *   - Where the reply proves nothing, a read decides: after silence, after a reply that is no echo,
 *     and after any reply from a display that is off or waking. A model that cannot read power may
 *     always be off, so a read decides there too.
 *   - A write-only setting is sent again once the display is ready, and has its result only then.
 *   - A setting that a waking display does not apply is retried until `warm_up` is over.
 *   - A setting that fails because the display may be off waits a moment, in case an ON follows.
 *   - An action is sent once, whatever comes of it: only its acknowledgment may have been lost.
 */
#include "setting_write.h"

#include "sicp/codec.h"
#include "sicp/value.h"

/* Scenes send their commands in any order, within about two seconds. */
#define WAIT_FOR_POWER MILLISECONDS(2500)

/* A model that cannot read power gives no sign of being switched on by its remote, and its refusals
 * then look like those of standby. A third of `warm_up` covers most boots, and still reports a
 * display that is off while the user is waiting. */
#define WRITE_ONLY_WAIT_DIVISOR 3

/* A new source can take a second to show. */
#define MAX_CHECKS 3

static bool reads_power(const struct job_context *context)
{
    return sicp_model_reads_power(display_model(context->display));
}

static bool is_waking(const struct job *job, const struct job_context *context)
{
    enum display_readiness readiness = display_readiness(context->display);
    return readiness != DISPLAY_STANDBY && readiness != DISPLAY_RUNNING &&
           context->now < job_expires_at(job, context->settings);
}

static bool may_wait_for_on(const struct job *job, const struct job_context *context)
{
    return context->on_is_waiting && context->now < job_expires_at(job, context->settings);
}

/* The command line sends one command, so nothing can follow there. */
static usec_t waits_for_power_until(const struct job *job, const struct job_context *context)
{
    usec_t wait = context->settings->polling ? WAIT_FOR_POWER : 0;
    bool reports_own_value = job->answers && !job->echoes; /* so the display is awake */
    if (wait && job->failure == CHAIN_REFUSED && !reports_own_value && !reads_power(context)) {
        wait = usec_max(wait, context->settings->warm_up / WRITE_ONLY_WAIT_DIVISOR);
    }
    return job->waiting_since + wait;
}

void setting_write_prepare(struct job *job, const struct job *older,
                           const struct job_context *context)
{
    if (older && (older->answers > older->echoes || older->step == JOB_CHECK)) {
        setting_write_abandon(older, context->display, context->now);
    }
    /* State may show the older write's unproven value, and this job must then withdraw it. */
    job->echoes = older && older->write_only ? older->echoes : 0;
    job->before = SICP_UNKNOWN;
}

/* ---- The next exchange ---- */

bool setting_write_is_held(const struct job *job, const struct job_context *context)
{
    return display_readiness(context->display) == DISPLAY_STARTING && is_waking(job, context) &&
           display_liveness_read(context->display);
}

usec_t setting_write_due(const struct job *job, const struct job_context *context)
{
    enum display_readiness readiness = display_readiness(context->display);
    usec_t expiry = job_expires_at(job, context->settings);
    if (setting_write_is_held(job, context)) {
        return usec_min(
            display_liveness_due(context->display, context->settings->poll[SICP_POLL_FAST]),
            expiry);
    }
    if (job->step == JOB_REPEAT && readiness == DISPLAY_STANDBY) {
        return waits_for_power_until(job, context);
    }
    if (job->step == JOB_REPEAT) {
        return readiness == DISPLAY_WAKING ? expiry : context->now;
    }
    return job->step == JOB_AWAIT_POWER && is_waking(job, context) ? context->now : job->step_at;
}

struct work setting_write_plan(const struct job *job, const struct job_context *context,
                               struct task *task)
{
    struct display *display = context->display;
    bool asks_power =
        job->step == JOB_AWAIT_POWER && reads_power(context) && !is_waking(job, context);
    if (asks_power || setting_write_is_held(job, context)) {
        return job_plan_read(job, task, display, display_liveness_read(display));
    }
    return job->step == JOB_CHECK ? job_plan_read(job, task, display, job->write.property)
                                  : job_plan_write(job, task, display, context->now);
}

/* ---- Failures ---- */

void setting_write_abandon(const struct job *job, struct display *display, usec_t now)
{
    if (job->echoes || job->answers) {
        display_write_unconfirmed(display, job->write.property, SICP_UNKNOWN, now);
    }
}

struct job_result setting_write_give_up(const struct job *job, const struct job_context *context)
{
    if (job->write_only && job->reported != SICP_UNKNOWN) {
        display_write_acknowledged(context->display, job->write.property, job->reported,
                                   context->now);
    } else {
        setting_write_abandon(job, context->display, context->now);
    }
    if (display_phase(context->display) == DISPLAY_PHASE_OFF) {
        return job_fail(CHAIN_REFUSED, "the display is off; switch it on first");
    }
    if (job->failure == CHAIN_REFUSED && job->echoes && !job->write_only && !job->has_moved &&
        !reads_power(context)) {
        display_overrule_power(context->display, SICP_UNKNOWN, context->now);
        return job_fail(CHAIN_REFUSED,
                        "the display acknowledged it, but a read does not show it; the display is "
                        "probably off, or else has a limit or a lock in its own menu");
    }
    if (job->failure == CHAIN_REFUSED && job->reported != SICP_UNKNOWN) {
        return job_fail(CHAIN_REFUSED,
                        "the display answered, but holds %s; look for a limit or a lock in its "
                        "own menu",
                        sicp_value_format(job->write.property, job->reported, NULL).text);
    }
    return job_finish(job->failure);
}

static struct job_result wait_for_power(struct job *job, const struct job_context *context)
{
    usec_t until = waits_for_power_until(job, context);
    return context->now < until ? job_continue(job, JOB_AWAIT_POWER,
                                               usec_min(context->now + JOB_RETRY_PERIOD, until))
                                : setting_write_give_up(job, context);
}

static struct job_result fail(struct job *job, const struct job_context *context,
                              enum chain_outcome failure)
{
    usec_t now = context->now;
    job->failure = failure;
    if (is_waking(job, context)) {
        if (failure == CHAIN_REFUSED) {
            display_setting_dropped(context->display, now);
        }
        return job_continue(job, JOB_RETRY, now + JOB_RETRY_PERIOD);
    }
    if ((failure == CHAIN_TIMEOUT && job->sends < JOB_MAX_SENDS) || may_wait_for_on(job, context)) {
        return job_continue(job, JOB_SEND, now);
    }
    /* The remote control may have switched the display off since its power was last read. */
    if (failure == CHAIN_REFUSED && reads_power(context) && context->settings->polling) {
        return job_continue(job, JOB_AWAIT_POWER, now);
    }
    return wait_for_power(job, context);
}

static struct job_result on_liveness_end(struct job *job, const struct job_context *context,
                                         const struct work *work,
                                         const struct wire_outcome *outcome)
{
    bool was_held = setting_write_is_held(job, context);
    task_deliver_reading(work, outcome, true);
    if (was_held || job->step != JOB_AWAIT_POWER) {
        return job_continue(job, job->step, job->step_at);
    }
    if (is_waking(job, context) || may_wait_for_on(job, context)) {
        return job_continue(job, JOB_RETRY, context->now);
    }
    bool is_on =
        task_value_in(work, outcome) == SICP_ON && display_power(context->display) == SICP_ON;
    return is_on ? setting_write_give_up(job, context) : wait_for_power(job, context);
}

/* ---- Answers ---- */

static struct job_result on_echo(struct job *job, const struct job_context *context, int sent)
{
    struct display *display = context->display;
    enum display_readiness readiness = display_readiness(display);
    job->echoes++;
    job->reported = SICP_UNKNOWN;
    if (job->write.property->read && is_waking(job, context)) {
        job->write_only = false; /* a read that failed in standby may work now */
    }
    if ((readiness != DISPLAY_RUNNING || !reads_power(context)) && !job->write_only) {
        return job_continue(job, JOB_CHECK, context->now);
    }
    display_write_acknowledged(display, job->write.property, sent, context->now);
    bool in_standby = readiness == DISPLAY_STANDBY;
    bool may_wake =
        context->now < waits_for_power_until(job, context) || may_wait_for_on(job, context);
    if (in_standby ? may_wake : readiness != DISPLAY_READY && is_waking(job, context)) {
        return job_continue(job, JOB_REPEAT, context->now);
    }
    bool may_be_off = readiness == DISPLAY_WAKING && display_power(display) == SICP_UNKNOWN;
    if ((in_standby || may_be_off) && reads_power(context)) {
        /* The display may have dropped the setting, so state must not show it. */
        setting_write_abandon(job, display, context->now);
    }
    return job_finish(CHAIN_OK);
}

/* The display has answered with something other than the echo, and no read can decide. */
static struct job_result on_write_only_answer(struct job *job, const struct job_context *context,
                                              int sent, int value)
{
    bool twice = value == job->reported;
    if ((twice || value == SICP_UNKNOWN) && sicp_may_acknowledge(job->write.property, value)) {
        return on_echo(job, context, sent);
    }
    job->reported = value;
    /* Replies may show the value from before. The one after a write that took is then the echo. */
    if (job->answers < (twice ? JOB_MAX_SENDS : 2 * JOB_MAX_SENDS)) {
        return job_continue(job, JOB_SEND, context->now);
    }
    return fail(job, context, CHAIN_REFUSED);
}

static struct job_result on_write_end(struct job *job, const struct job_context *context,
                                      const struct work *work, const struct wire_outcome *outcome)
{
    const struct sicp_property *property = work->property;
    int sent = sicp_decode_value(&work->frame, property);
    int shown = display_value(context->display, property);
    job->before = job->sends == 1 || shown == sent ? shown : job->before;
    if (outcome->kind != WIRE_REFUSED && !is_waking(job, context)) {
        job->before = SICP_UNKNOWN; /* a write that works now says nothing of a later boot */
    }
    if (outcome->kind != WIRE_ANSWERED) {
        job->reported = SICP_UNKNOWN;
    }
    if (outcome->kind == WIRE_REFUSED) {
        return fail(job, context, CHAIN_REFUSED);
    }
    if (outcome->kind == WIRE_ANSWERED) {
        job->failure = CHAIN_REFUSED; /* in case a read contradicts the answer */
        if (sicp_acknowledges(&outcome->reply, property, sent)) {
            return on_echo(job, context, sent);
        }
        return job->write_only
                   ? on_write_only_answer(job, context, sent, task_value_in(work, outcome))
                   : job_continue(job, JOB_CHECK, context->now);
    }
    display_write_unconfirmed(context->display, property, sent, context->now);
    job->failure = CHAIN_TIMEOUT;
    return !job->write_only && display_silences(context->display) <= 1
               ? job_continue(job, JOB_CHECK, context->now)
               : fail(job, context, CHAIN_TIMEOUT);
}

static bool holds(const struct job *job, int value, usec_t now)
{
    return value != SICP_UNKNOWN && job->write.property->type == SICP_CLOCK
               ? sicp_times_agree(value, job_value_now(job, now))
               : value == job->write.value;
}

/* Whether a read that has just failed is of no use on this display, whatever the model says. Where
 * power cannot be read, a failure may also be the only sign of standby. */
static bool is_unreadable(const struct job *job, const struct job_context *context)
{
    const struct display *display = context->display;
    const struct freshness *value = &display_freshness(
        display)[sicp_model_position(display_model(display), job->write.property)];
    return reads_power(context) || !value->has_worked || value->given_up;
}

static struct job_result on_check_end(struct job *job, const struct job_context *context,
                                      const struct work *work, const struct wire_outcome *outcome)
{
    const struct sicp_property *property = work->property;
    int shown = display_value(context->display, property);
    task_deliver_reading(work, outcome, false);
    job->reported = task_value_in(work, outcome);
    job->has_moved |= job->reported != SICP_UNKNOWN && shown != SICP_UNKNOWN &&
                      job->reported != shown && property->type != SICP_CLOCK;
    bool changed = job->reported != SICP_UNKNOWN && job->before != SICP_UNKNOWN &&
                   job->reported != job->before && property->type != SICP_CLOCK;
    if (holds(job, job->reported, context->now)) {
        if (changed) {
            display_setting_applied(context->display, property, context->now);
        }
        return job_finish(CHAIN_OK);
    }
    job->before = job->reported != SICP_UNKNOWN ? job->reported : job->before;
    if (job->failure == CHAIN_TIMEOUT || is_waking(job, context)) {
        return fail(job, context, job->silences ? CHAIN_TIMEOUT : job->failure);
    }
    if (job->reported == SICP_UNKNOWN && !job->silences && job->echoes &&
        (outcome->kind == WIRE_ANSWERED || is_unreadable(job, context))) {
        job->write_only = true;
        return job_continue(job, JOB_SEND, context->now);
    }
    if (job->checks < MAX_CHECKS && display_readiness(context->display) == DISPLAY_RUNNING) {
        return job_continue(job, JOB_CHECK, context->now + JOB_RETRY_PERIOD);
    }
    return fail(job, context, job->silences ? CHAIN_TIMEOUT : CHAIN_REFUSED);
}

static struct job_result on_action_end(const struct job *job, const struct job_context *context,
                                       enum wire_outcome_kind kind)
{
    if (kind == WIRE_ANSWERED) {
        display_write_acknowledged(context->display, job->write.property, job->write.value,
                                   context->now);
    } else if (kind != WIRE_REFUSED) {
        display_write_unconfirmed(context->display, job->write.property, job->write.value,
                                  context->now);
    }
    return job_finish(task_outcome_of(kind));
}

struct job_result setting_write_on_end(struct job *job, const struct job_context *context,
                                       const struct work *work, const struct wire_outcome *outcome)
{
    if (work->frame.mode == SICP_READ) {
        bool checks = job->step == JOB_CHECK && work->property == job->write.property;
        return checks ? on_check_end(job, context, work, outcome)
                      : on_liveness_end(job, context, work, outcome);
    }
    return sicp_property_has_state(work->property) ? on_write_end(job, context, work, outcome)
                                                   : on_action_end(job, context, outcome->kind);
}
