/*
 * Each display's jobs go in the order given, but:
 *
 *   - an ON goes to the front, because all else needs the display awake;
 *   - a job that only waits to be repeated lets later ones pass, all but an OFF;
 *   - a newer command wins. It ends a job for the same setting. An OFF or a key also ends a job
 *     that is merely waiting to be sent again, which would otherwise hold it up or undo it;
 *   - a blink ends no job. A write of its setting ends the blink, and so does a broadcast OFF.
 */
#include "write_order.h"

#include "blink.h"
#include "power_write.h"
#include "setting_write.h"
#include "staggered_write.h"

struct job *write_order_find_power(const struct queue *queue, const struct display *display)
{
    return queue_find(queue, display_id(display), sicp_model_power(display_model(display)));
}

/* ---- Whose turn it is ---- */

static usec_t due_of(const struct job *job, const struct job_context *context)
{
    return job_is_power(job) ? job->step_at : setting_write_due(job, context);
}

/* Whether later jobs may go before `job`. A stream of ONs to a dead display must not keep a setting
 * from its result for ever. */
static bool lets_pass(const struct job *job, const struct job_context *context,
                      struct moment *moment)
{
    const struct job *next = job->next;
    if (!next || job_switches(next, SICP_OFF)) {
        return false;
    }
    return job->step == JOB_REPEAT ||
           (job_switches(job, SICP_ON) && job->exchanges &&
            moment_has_come(moment, job_expires_at(next, context->settings)));
}

struct job *write_order_next(const struct queue *queue, const struct job_context *context,
                             struct moment *moment)
{
    struct job *job = queue->jobs[display_id(context->display)];
    while (job && !moment_has_come(moment, due_of(job, context))) {
        job = lets_pass(job, context, moment) ? job->next : NULL;
    }
    return job;
}

/* ---- Newer commands ---- */

/* What becomes of a job that is only waiting, now that `newer` stands behind it. */
static struct job_result overtake(const struct job *job, const struct job *newer,
                                  const struct job_context *context)
{
    bool off = job_switches(newer, SICP_OFF);
    if (off && job->step == JOB_AWAIT_POWER) {
        return setting_write_give_up(job, context);
    }
    bool waits =
        job->step == JOB_RETRY || job->step == JOB_REPEAT || setting_write_is_held(job, context);
    bool is_action = !sicp_property_has_state(newer->write.property);
    if (newer->token != job->token && (off ? waits : is_action && job->step == JOB_REPEAT)) {
        setting_write_abandon(job, context->display, context->now);
        return job_finish(CHAIN_SUPERSEDED);
    }
    return (struct job_result){.over = false};
}

static bool end_one_overtaken(struct queue *queue, const struct job_context *context)
{
    int id = display_id(context->display);
    for (struct job *job = queue->jobs[id]; job; job = job->next) {
        bool may_end = !job_is_power(job) && job != queue->in_flight &&
                       (job->step != JOB_SEND || setting_write_is_held(job, context));
        for (const struct job *newer = job->next; newer && may_end; newer = newer->next) {
            struct job_result result = overtake(job, newer, context);
            if (result.over) {
                queue_complete(queue, id, job, result);
                return true;
            }
        }
    }
    return false;
}

void write_order_end_overtaken(struct queue *queue, const struct job_context *context)
{
    while (end_one_overtaken(queue, context)) {
    }
}

static void add_power(struct queue *queue, struct job job, const struct job_context *context)
{
    int id = display_id(context->display);
    struct job *older = write_order_find_power(queue, context->display);
    staggered_write_prepare(&job, older, context->now);
    power_write_prepare(&job, older, context->display, context->now);
    queue_supersede(queue, id, older);
    if (job.power.follows_broadcast && job.write.value == SICP_OFF) {
        queue_end_blinks(queue, id, NULL, NULL);
    }
    for (struct job *other = queue->jobs[id]; other; other = other->next) {
        other->precedes_broadcast |= job.power.follows_broadcast;
    }
    queue_add(queue, id, &job, job.write.value == SICP_ON);
}

/* Whoever sends a setting wants the display on, so a display that missed a broadcast OFF stays
 * on. */
static void end_repair_of_off(struct queue *queue, struct job *power_job,
                              const struct job_context *context)
{
    if (job_switches(power_job, SICP_OFF) && power_job->power.follows_broadcast &&
        !power_job->answers) {
        power_write_abandon(power_job, context->display, context->now);
        queue_supersede(queue, display_id(context->display), power_job);
    }
}

static void add_other(struct queue *queue, struct job job, const struct job_context *context)
{
    int id = display_id(context->display);
    end_repair_of_off(queue, write_order_find_power(queue, context->display), context);
    bool replaces = sicp_property_has_state(job.write.property) && !job.write.blinks;
    struct job *older = replaces ? queue_find(queue, id, job.write.property) : NULL;
    setting_write_prepare(&job, older, context);
    queue_supersede(queue, id, older);
    if (replaces) {
        queue_end_blinks(queue, id, job.write.property, NULL);
    } else if (job.write.blinks) {
        blink_prepare(&job, context);
    }
    queue_add(queue, id, &job, false);
}

void write_order_add(struct queue *queue, struct job job, const struct job_context *context)
{
    if (job_is_power(&job)) {
        add_power(queue, job, context);
    } else {
        add_other(queue, job, context);
    }
    write_order_end_overtaken(queue, context);
}
