/*
 * Displays acknowledge an ON and stay off, or wake without acknowledging it. So:
 *
 *   - A read decides. Until it shows the new power, the write is repeated, for up to `warm_up`.
 *   - Where power cannot be read, an acknowledgment decides, and an ON is sent a second time.
 *   - After an ON, silence may be a boot. After an OFF it is a silent standby, but only in a
 *     display that was answering just before. So until a display has been seen to acknowledge an
 *     OFF, a read goes ahead of it. A broadcast cannot wait for that, and relies on the last poll.
 *   - While the opposite change is under way, a read may still show the power from before that. It
 *     then counts only once the display has answered this write.
 */
#include "power_write.h"

#include "sicp/codec.h"
#include "sicp/value.h"

/* Seldom enough not to flood a display that is only slow to show its power, and soon enough that
 * whoever pressed the button is still waiting. */
#define RESEND_PERIOD SECONDS(3)

/* Where the first ON only wakes the receiver, this is time for it to do so. */
#define WRITE_ONLY_REPEAT_DELAY SECONDS(1)

/* Four silences in a row include two writes: with a tenth of all exchanges lost, they mislead once
 * in 10,000 times. After an answer to the write, silences only have to outweigh one lost read. */
#define SILENCES_THAT_PROVE 4
#define SILENCES_AFTER_AN_ANSWER 2

/* How recent a reply must be to show that the display was answering. An older reply leaves too much
 * time for a cable to have been pulled. On a full chain, each display replies every 4 s. */
#define MAX_AGE_BEFORE_WRITE MILLISECONDS(100)
#define MAX_AGE_BEFORE_BROADCAST SECONDS(10)

/* If the first ON was ignored, the boot starts with the second. */
#define ECHOES_THAT_START_THE_TIME 2

static int opposite_of(const struct job *job)
{
    return job->write.value == SICP_ON ? SICP_OFF : SICP_ON;
}

static void note_opposite_pending(struct job *job)
{
    job->power.opposite_pending = job->power.frame_pending = true;
    job->power.from = SICP_UNKNOWN;
}

void power_write_prepare(struct job *job, const struct job *older, const struct display *display,
                         usec_t now)
{
    struct job_power *power = &job->power;
    bool repeats = job_switches(older, job->write.value);
    power->from = repeats ? older->power.from : display_proven_power(display);
    power->was_answering = repeats && (older->power.was_answering || older->answers);
    power->frame_pending = power->follows_broadcast ||
                           (repeats && (older->sends || older->power.frame_pending)) ||
                           display_power_is_pending(display, job->write.value, now);
    if (display_power_is_pending(display, opposite_of(job), now)) {
        note_opposite_pending(job);
    }
    bool reads_first = job->write.value == SICP_OFF && power->from != SICP_OFF &&
                       display_off_behaviour(display) == DISPLAY_OFF_BEHAVIOUR_UNKNOWN &&
                       display_is_answering(display);
    job->step = (power->follows_broadcast ? !job->write_only : reads_first) ? JOB_CHECK : JOB_SEND;
}

void power_write_skip_broadcast(struct job *job, const struct display *display, usec_t now)
{
    job->power.follows_broadcast = false;
    job->power.frame_pending =
        job->power.opposite_pending || display_power_is_pending(display, SICP_ON, now);
    job->step = JOB_SEND;
}

bool power_write_is_reading_first(const struct job *job)
{
    return !job->sends && !job->power.follows_broadcast;
}

static void note_answering(struct job *job, const struct display *display, usec_t since)
{
    job->power.was_answering |=
        display_is_answering(display) && display_replied_at(display) >= since &&
        display_off_behaviour(display) != DISPLAY_ANSWERS_IN_STANDBY && job->power.from != SICP_OFF;
}

void power_write_note_write(struct job *job, const struct display *display, usec_t now)
{
    note_answering(job, display, now - MAX_AGE_BEFORE_WRITE);
}

void power_write_note_broadcast(struct job *job, int value, const struct display *display,
                                usec_t now)
{
    note_answering(job, display, now - MAX_AGE_BEFORE_BROADCAST);
    if (value != job->write.value) {
        note_opposite_pending(job);
    }
}

struct work power_write_plan(const struct job *job, struct task *task, struct display *display,
                             usec_t now)
{
    const struct sicp_property *liveness = display_liveness_read(display);
    return job->step == JOB_CHECK && liveness ? job_plan_read(job, task, display, liveness)
                                              : job_plan_write(job, task, display, now);
}

void power_write_abandon(const struct job *job, struct display *display, usec_t now)
{
    bool stays_off = job->write.value == SICP_OFF && job->power.from == SICP_OFF;
    bool acknowledged_off = job->write.value == SICP_OFF && job->echoes;
    bool touched = job->sends || job->power.frame_pending ||
                   display_power_is_pending(display, job->write.value, now);
    if (touched && !stays_off && !acknowledged_off) {
        display_overrule_power(display, SICP_UNKNOWN, now);
    }
}

static struct job_result give_up(const struct job *job, const struct job_context *context)
{
    const struct sicp_property *property = job->write.property;
    if (job->echoes && job->reported == SICP_UNKNOWN && !job->silences) {
        if (job->write.value == SICP_OFF || !display_seems_not_on(context->display)) {
            return job_finish(CHAIN_OK); /* reads bring no power, so the echo must do */
        }
        display_overrule_power(context->display, SICP_UNKNOWN, context->now);
        return job_fail(CHAIN_REFUSED, "the display acknowledged ON, but refuses to report its "
                                       "power, as in standby; if it is only slow, raise warm_up");
    }
    if (job->reported != SICP_UNKNOWN || job->write.value == SICP_ON ||
        job->power.from != SICP_OFF) {
        display_overrule_power(context->display, job->reported, context->now);
    }
    if (job->answers && job->reported != SICP_UNKNOWN) {
        return job_fail(CHAIN_REFUSED,
                        "the display answered %u times, but stays %s; if it is only slow, raise "
                        "warm_up",
                        job->answers, sicp_value_format(property, job->reported, NULL).text);
    }
    return job_finish(job->silences ? CHAIN_TIMEOUT : job->failure);
}

/* How many silences in a row would prove that the display is off, or 0 if none would. */
static unsigned silences_needed(const struct job *job)
{
    if (job->write.value != SICP_OFF) {
        return 0;
    }
    if (job->answers) {
        return SILENCES_AFTER_AN_ANSWER;
    }
    return job->power.was_answering && !job->power.opposite_pending ? SILENCES_THAT_PROVE : 0;
}

static bool has_fallen_silent(const struct job *job, const struct display *display)
{
    unsigned needed = silences_needed(job);
    /* The display's count is the lower if a late reply has come. */
    return needed && job->silences >= needed && display_silences(display) >= needed;
}

static bool should_give_up(const struct job *job, usec_t now)
{
    if (job->silences && job->silences < silences_needed(job)) {
        return false;
    }
    bool nobody_there = job->write.value == SICP_OFF && job->silences == job->exchanges &&
                        !job->power.opposite_pending;
    return nobody_there ? job->sends >= JOB_MAX_SENDS
                        : job->sends > 1 && now >= job->power.deadline;
}

/* The last exchange has not shown the new power. */
static struct job_result retry(struct job *job, const struct job_context *context)
{
    usec_t now = context->now;
    if (has_fallen_silent(job, context->display)) {
        display_power_acknowledged(context->display, SICP_OFF, !job->write_only, now);
        return job_finish(CHAIN_OK);
    }
    if (should_give_up(job, now)) {
        return give_up(job, context);
    }
    if (!job->checks && (!job->write_only || job->silences)) {
        return job_continue(job, JOB_CHECK, now);
    }
    /* With no read to decide, a display that answers again is sent the write at once. */
    if (now >= job->power.resend_at || (job->write_only && job->checks && !job->silences)) {
        return job_continue(job, JOB_SEND, now);
    }
    bool proving = job->write.value == SICP_OFF && job->silences == 1;
    return job_continue(job, job->write_only && !job->silences ? JOB_SEND : JOB_CHECK,
                        proving ? now : now + JOB_RETRY_PERIOD);
}

static struct job_result on_write_only_echo(struct job *job, const struct job_context *context)
{
    bool may_have_been_off = job->write.value == SICP_ON && job->power.from != SICP_ON;
    return may_have_been_off && job->echoes == 1
               ? job_continue(job, JOB_REPEAT, context->now + WRITE_ONLY_REPEAT_DELAY)
               : job_finish(CHAIN_OK);
}

/* A display's replies may carry the power from before, so its next reply can still be the echo. */
static struct job_result on_write_only_mismatch(struct job *job, const struct job_context *context,
                                                int value)
{
    if (job->answers < JOB_MAX_SENDS) {
        return job_continue(job, JOB_SEND, context->now);
    }
    job->reported = value;
    return should_give_up(job, context->now)
               ? give_up(job, context)
               : job_continue(job, JOB_SEND, context->now + RESEND_PERIOD);
}

static struct job_result on_answer(struct job *job, const struct job_context *context, int value)
{
    bool generic =
        job->write_only && job->answers > 1 && sicp_may_acknowledge(job->write.property, value);
    job->power.resend_at = context->now + (job->write_only ? 0 : RESEND_PERIOD);
    if (value != job->write.value && !generic) {
        return job->write_only ? on_write_only_mismatch(job, context, value) : retry(job, context);
    }
    display_power_acknowledged(context->display, job->write.value, !job->write_only, context->now);
    if (++job->echoes <= ECHOES_THAT_START_THE_TIME) {
        job->power.deadline = context->now + context->settings->warm_up;
    }
    return job->write_only ? on_write_only_echo(job, context)
                           : job_continue(job, JOB_CHECK, context->now);
}

static struct job_result on_refusal(struct job *job, const struct job_context *context)
{
    struct job_power *power = &job->power;
    bool changing = power->frame_pending || display_settles_at(context->display) != NEVER;
    if (job->write_only && job->echoes) {
        return job_finish(CHAIN_OK); /* the repeat has met a display that is booting */
    }
    if (job->sends == 1 && !changing) {
        return job_finish(CHAIN_REFUSED);
    }
    if (power->follows_broadcast && job->sends == 1 && job->write.value == SICP_OFF &&
        !job->write_only) {
        display_overrule_power(context->display, job->reported, context->now);
    }
    job->failure = CHAIN_REFUSED;
    power->resend_at = context->now + (job->echoes ? RESEND_PERIOD : JOB_RETRY_PERIOD);
    return retry(job, context);
}

static struct job_result on_write_end(struct job *job, const struct job_context *context,
                                      const struct work *work, const struct wire_outcome *outcome)
{
    int value = task_value_in(work, outcome);
    if (outcome->kind == WIRE_REFUSED) {
        return on_refusal(job, context);
    }
    if (job->write.value == SICP_ON && value != SICP_ON) {
        display_power_on_unacknowledged(context->display, context->now);
    }
    if (outcome->kind == WIRE_ANSWERED) {
        return on_answer(job, context, value);
    }
    bool may_be_lost = job->sends < JOB_MAX_SENDS && !job->answers;
    job->power.resend_at = context->now + (may_be_lost ? 0 : RESEND_PERIOD);
    return retry(job, context);
}

/* A display that refuses an ON may be cooling down, whoever switched it off. */
static bool may_be_stale(const struct job *job, const struct job_context *context)
{
    bool refuses_on = job->write.value == SICP_ON && job->failure == CHAIN_REFUSED;
    return !job->answers && (refuses_on || display_power_is_pending(
                                               context->display, opposite_of(job), context->now));
}

static struct job_result on_check_end(struct job *job, const struct job_context *context,
                                      const struct work *work, const struct wire_outcome *outcome)
{
    task_deliver_reading(work, outcome, false);
    job->power.read = task_value_in(work, outcome);
    job->power.read_at = outcome->ended;
    if (power_write_is_reading_first(job)) {
        note_answering(job, context->display, context->now);
        return job_continue(job, JOB_SEND, context->now);
    }
    if (job->write_only) {
        return retry(job, context);
    }
    job->reported = job->power.read;
    if (job->reported == job->write.value && !may_be_stale(job, context)) {
        return job_finish(CHAIN_OK);
    }
    if (outcome->kind == WIRE_REFUSED && job->write.value == SICP_OFF && job->echoes &&
        !job->power.opposite_pending) {
        return job_finish(CHAIN_OK); /* some displays refuse even this read in standby */
    }
    if (job->reported == SICP_ON) {
        note_answering(job, context->display, context->now);
    }
    /* Only some models read power, and this display has not been identified. */
    if (job->reported == SICP_UNKNOWN && job->answers && !display_is_identified(context->display)) {
        job->write_only = true;
        job->power.resend_at = context->now;
        return job->echoes ? on_write_only_echo(job, context) : retry(job, context);
    }
    return retry(job, context);
}

struct job_result power_write_on_end(struct job *job, const struct job_context *context,
                                     const struct work *work, const struct wire_outcome *outcome)
{
    if (!job->power.deadline && !power_write_is_reading_first(job)) {
        job->power.deadline = context->now + context->settings->warm_up;
    }
    if (job->silences) {
        job->reported = SICP_UNKNOWN;
    }
    return work->frame.mode == SICP_WRITE ? on_write_end(job, context, work, outcome)
                                          : on_check_end(job, context, work, outcome);
}
