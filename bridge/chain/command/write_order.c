/*
 * Each display's jobs go in the order given, but:
 *
 *   - an ON goes to the front, because all else needs the display awake;
 *   - a job that only waits to be repeated lets later ones pass, all but an OFF;
 *   - a newer command wins. It ends a job for the same setting; and an OFF or a key ends one that
 *     is merely waiting to be sent again, which would otherwise hold it up or undo it.
 */
#include "write_order.h"

#include "power_write.h"
#include "setting_write.h"

struct job *ordering_find_power(const struct queue *queue, const struct display *display)
{
    return queue_find(queue, display_id(display), sicp_model_power(display_model(display)));
}

/* ---- Whose turn it is ---- */

static usec_t due_of(const struct job *job, const struct job_scene *scene)
{
    return job_is_power(job) ? usec_max(job->step_at, job->what.not_before)
                             : adjusting_due(job, scene);
}

/* Newer and newer ONs to a dead display must not keep a setting from its result for ever. */
static bool lets_pass(const struct job *job, const struct job_scene *scene, struct moment *moment)
{
    const struct job *next = job->next;
    if (!next || job_switches(next, SICP_OFF)) {
        return false;
    }
    return job->step == JOB_REPEAT ||
           (job_switches(job, SICP_ON) && job->exchanges &&
            moment_has_come(moment, job_expires_at(next, scene->settings)));
}

struct job *ordering_next(const struct queue *queue, const struct job_scene *scene,
                          struct moment *moment)
{
    struct job *job = queue->jobs[display_id(scene->display)];
    while (job && !moment_has_come(moment, due_of(job, scene))) {
        job = lets_pass(job, scene, moment) ? job->next : NULL;
    }
    return job;
}

void ordering_pause_before_next(const struct queue *queue, int id, usec_t now)
{
    struct job *next = queue->jobs[id];
    if (next && next->what.pause && !next->sends) {
        next->step_at = now + next->what.pause;
    }
}

/* ---- Newer commands ---- */

/* What becomes of a job that is only waiting, now that `newer` stands behind it. */
static struct job_fate overtake(const struct job *job, const struct job *newer,
                                const struct job_scene *scene)
{
    bool off = job_switches(newer, SICP_OFF);
    if (off && job->step == JOB_PARKED) {
        return adjusting_give_up(job, scene);
    }
    bool waits = job->step == JOB_RETRY || job->step == JOB_REPEAT || adjusting_is_held(job, scene);
    bool is_action = !sicp_property_has_state(newer->what.property);
    if (newer->token != job->token && (off ? waits : is_action && job->step == JOB_REPEAT)) {
        adjusting_abandon(job, scene->display, scene->now);
        return job_ends(CHAIN_SUPERSEDED);
    }
    return (struct job_fate){.over = false};
}

static bool end_one_overtaken(struct queue *queue, const struct job_scene *scene)
{
    int id = display_id(scene->display);
    for (struct job *job = queue->jobs[id]; job; job = job->next) {
        bool may_end = !job_is_power(job) && job != queue->in_flight &&
                       (job->step != JOB_SEND || adjusting_is_held(job, scene));
        for (const struct job *newer = job->next; newer && may_end; newer = newer->next) {
            struct job_fate fate = overtake(job, newer, scene);
            if (fate.over) {
                queue_complete(queue, id, job, fate);
                return true;
            }
        }
    }
    return false;
}

void ordering_end_overtaken(struct queue *queue, const struct job_scene *scene)
{
    while (end_one_overtaken(queue, scene)) {
    }
}

static void add_power(struct queue *queue, struct job job, const struct job_scene *scene)
{
    int id = display_id(scene->display);
    struct job *older = ordering_find_power(queue, scene->display);
    /* A staggered start that is given twice keeps its pace. */
    if (job_switches(older, SICP_ON) && older->what.not_before && job.what.not_before) {
        job.what.not_before = usec_min(job.what.not_before, older->what.not_before);
    }
    switching_prepare(&job, older, scene->display, scene->now);
    queue_supersede(queue, id, older);
    for (struct job *other = queue->jobs[id]; other; other = other->next) {
        other->patient_since = usec_max(other->patient_since, job.what.not_before);
        other->precedes_broadcast |= job.switching.follows_broadcast;
    }
    queue_add(queue, id, &job, job.what.value == SICP_ON);
}

/* Whoever sends a setting wants the display on, so one that missed a broadcast OFF is left so. */
static void end_repair_of_off(struct queue *queue, struct job *power, const struct job_scene *scene)
{
    if (job_switches(power, SICP_OFF) && power->switching.follows_broadcast && !power->answers) {
        switching_abandon(power, scene->display, scene->now);
        queue_supersede(queue, display_id(scene->display), power);
    }
}

static void add_other(struct queue *queue, struct job job, const struct job_scene *scene)
{
    int id = display_id(scene->display);
    struct job *power = ordering_find_power(queue, scene->display);
    if (power) {
        job.patient_since = usec_max(job.patient_since, power->what.not_before);
        end_repair_of_off(queue, power, scene);
    }
    bool replaces = sicp_property_has_state(job.what.property) && !job.what.pause;
    struct job *older = replaces ? queue_find(queue, id, job.what.property) : NULL;
    adjusting_prepare(&job, older, scene);
    queue_supersede(queue, id, older);
    queue_add(queue, id, &job, false);
}

void ordering_add(struct queue *queue, struct job job, const struct job_scene *scene)
{
    (job_is_power(&job) ? add_power : add_other)(queue, job, scene);
    ordering_end_overtaken(queue, scene);
}
