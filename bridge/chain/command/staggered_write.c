/*
 * A display may start on any ON, so each ON needs a turn, a repeat too. But:
 *
 *   - A display that is on draws no more current, and needs no turn. Only a read just before the ON
 *     shows that, since one remote control may have switched a whole wall off.
 *   - Most repeats go to a display that is only slow to show its power, so a repeat queues behind
 *     the other displays. Polls then end most of those waits. The first repeats keep the first ON's
 *     place where they are probably needed.
 *   - The wait counts against no time limit of the job, or of the jobs behind it.
 */
#include "staggered_write.h"

#include "core/turns.h"

/* Beyond the pause between frames. This leaves time for one other exchange. */
#define MAX_AGE_OF_READ MILLISECONDS(100)

/* With the last part of `warm_up` left, a display has probably ignored its ON. */
#define LAST_PART 4

/* A display that never obeys would otherwise use a turn for each of its many repeats. */
#define LONG_WAIT SECONDS(1)
#define MAX_LONG_WAITS 3

static usec_t waits_since(const struct job *job)
{
    return usec_max(job->step_at, job->turn.counted_until);
}

bool staggered_write_is_next(const struct job *job)
{
    return job && (job->step == JOB_SEND || job->step == JOB_REPEAT) &&
           turns_may_start(job->write.property, job->write.value);
}

void staggered_write_prepare(struct job *job, const struct job *older, usec_t now)
{
    if (job_switches(older, SICP_ON) && staggered_write_is_next(older)) {
        job->turn.place = older->turn.was_taken ? now : older->turn.place;
        job->turn.counted_until = usec_min(waits_since(older), now);
    }
}

usec_t staggered_write_place(const struct job *job, const struct chain_settings *settings,
                             usec_t now)
{
    if (!staggered_write_is_next(job) || job->step_at > now) {
        return NEVER;
    }
    bool is_needed = job->write_only || !job->answers ||
                     now >= job->power.deadline - settings->warm_up / LAST_PART;
    return is_needed && job->sends < JOB_MAX_SENDS ? job->turn.place : job->power.resend_at;
}

/* A display that has ignored its ON may be silent in standby. Once `warm_up` no longer excuses
 * that, polls would report it as lost. */
bool staggered_write_allows_polls(const struct job *job, const struct display *display)
{
    return !job->answers || !display_silences(display) ||
           display_readiness(display) == DISPLAY_STARTING;
}

bool staggered_write_admit(const struct job *job, struct work *work, struct moment *moment)
{
    const struct task_context *context = work->task->context;
    usec_t now = moment->now;
    /* A display that refuses an ON may be cooling down, and say ON until it is off. */
    if (job_is_power(job) && !job->write_only && (job->failure != CHAIN_REFUSED || job->answers) &&
        turns_seems_on(work->display, now)) {
        usec_t age = now - job->power.read_at;
        bool said_on = job->power.read_at && job->power.read == SICP_ON;
        if (said_on && age <= MAX_AGE_OF_READ + wire_frame_gap(context->wire)) {
            return true;
        }
        if (said_on || !job->power.read_at || age >= JOB_RETRY_PERIOD) {
            *work = job_plan_read(job, work->task, work->display, job->write.property);
            return true;
        }
    }
    return turns_admit(context, work, staggered_write_place(job, context->settings, now), moment);
}

void staggered_write_on_start(struct job *job, const struct work *work, usec_t now)
{
    usec_t waited = now - waits_since(job);
    bool has_replied = job->silences < job->exchanges;
    job->turn.counted_until = now;
    job->turn.was_taken |= work->takes_turn;
    if (job->power.deadline && has_replied &&
        (waited < LONG_WAIT || job->turn.long_waits++ < MAX_LONG_WAITS)) {
        job->power.deadline += waited;
    }
    for (struct job *later = job->next; later; later = later->next) {
        later->waiting_since = usec_min(later->waiting_since + waited, now);
    }
}
