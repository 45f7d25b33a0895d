/*
 * The order of jobs. Displays take turns, and each one's jobs go in the order given, but:
 *
 *   - an ON goes to the front, because all else needs the display awake;
 *   - a job that only waits to be repeated lets later ones pass, all but an OFF;
 *   - a newer command wins: it ends a job for the same setting, and one that is merely waiting to
 * be sent again if that could undo it.
 *
 * What each exchange means for a job is decided in switching.c and adjusting.c.
 */
#include "writes.h"

#include "adjusting.h"
#include "queue.h"
#include "report.h"
#include "sicp/codec.h"
#include "switching.h"

#include <string.h>

/* A write to an offline display will probably hold the line for a whole timeout. */
#define OFFLINE_WRITE_DEFERRAL SECONDS(1)

/* Enough for a lost frame to be made good, or for silence to prove an OFF. */
#define PROMPT_EXCHANGES 4

struct writes {
    struct source source;
    struct queue queue;
    struct work work; /* in flight */
};

static struct display *display_at(const struct writes *writes, int id)
{
    return lineup_find(writes->source.context->lineup, id);
}

static bool is_power(const struct job *job)
{
    return sicp_property_is_power(job->what.property);
}

static bool switches(const struct job *job, int value)
{
    return job && is_power(job) && job->what.value == value;
}

static struct job *power_job(const struct writes *writes, int id)
{
    return queue_find(&writes->queue, id, sicp_model_power(display_model(display_at(writes, id))));
}

static struct job_scene scene_at(const struct writes *writes, int id, usec_t now)
{
    const struct job *first = writes->queue.jobs[id];
    return (struct job_scene){writes->source.context->settings, display_at(writes, id), now,
                              switches(first, SICP_ON) && first->step != JOB_REPEAT};
}

/* ---- Whose turn it is ---- */

static usec_t due_of(const struct job *job, const struct job_scene *scene)
{
    return is_power(job) ? usec_max(job->step_at, job->what.not_before) : adjusting_due(job, scene);
}

/* Newer and newer ONs to a dead display must not keep a setting from its result for ever. */
static bool lets_pass(const struct job *job, const struct job_scene *scene, struct moment *moment)
{
    const struct job *next = job->next;
    if (!next || switches(next, SICP_OFF)) {
        return false;
    }
    return job->step == JOB_REPEAT ||
           (switches(job, SICP_ON) && job->exchanges &&
            moment_has_come(moment, job_expires_at(next, scene->settings)));
}

static struct job *next_job(struct writes *writes, int id, struct moment *moment, struct work *work)
{
    struct source *source = &writes->source;
    struct job_scene scene = scene_at(writes, id, moment->now);
    struct job *job = writes->queue.jobs[id];
    while (!moment_has_come(moment, due_of(job, &scene))) {
        if (!lets_pass(job, &scene, moment)) {
            return NULL;
        }
        job = job->next;
    }
    *work = is_power(job) ? switching_plan(job, source, scene.display, moment->now)
                          : adjusting_plan(job, &scene, source);
    bool shares_command =
        work->property->write && !strcmp(work->frame.command, work->property->write);
    bool may_go =
        !shares_command || moment_has_come(moment, wire_writable_at(source->context->wire, id));
    return may_go ? job : NULL;
}

static bool is_of_kind(const struct job *job, const struct work *work, enum writes_kind kind)
{
    bool is_new = !job->sends && (is_power(job) ? !job->switching.follows_broadcast
                                                : work->frame.mode == SICP_WRITE);
    if (kind == WRITES_BEFORE_BROADCAST) {
        return is_new && job->precedes_broadcast && display_is_answering(work->display);
    }
    if (is_new || job->exchanges >= PROMPT_EXCHANGES) {
        return kind == (is_new ? WRITES_NEW : WRITES_LINGERING);
    }
    return kind == (job->switching.follows_broadcast ? WRITES_AFTER_BROADCAST : WRITES_FOLLOW_UPS);
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    struct writes *writes = (struct writes *)source;
    const struct queue *queue = &writes->queue;
    bool found = false;
    for (int step = 0, id = queue_next_id(queue, &step); id; id = queue_next_id(queue, &step)) {
        struct work planned;
        struct job *job = next_job(writes, id, moment, &planned);
        if (!job || job == queue->in_flight || !is_of_kind(job, &planned, (enum writes_kind)kind)) {
            continue;
        }
        bool deferred = kind == WRITES_NEW &&
                        display_presence(planned.display) == DISPLAY_OFFLINE &&
                        moment->now - job->patient_since < OFFLINE_WRITE_DEFERRAL;
        if (!found || !deferred) {
            *work = planned;
            work->subject = job;
        }
        found = true;
        if (!deferred) {
            break;
        }
    }
    return found;
}

/* ---- Ending jobs ---- */

static void abandon(struct writes *writes, int id, const struct job *job, usec_t now)
{
    (is_power(job) ? switching_abandon : adjusting_abandon)(job, display_at(writes, id), now);
}

/* What becomes of a job that is only waiting, now that `newer` stands behind it. */
static struct job_fate overtake(const struct job *job, const struct job *newer,
                                const struct job_scene *scene)
{
    bool off = switches(newer, SICP_OFF);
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

static bool end_one_overtaken(struct writes *writes, int id, usec_t now)
{
    struct job_scene scene = scene_at(writes, id, now);
    for (struct job *job = writes->queue.jobs[id]; job; job = job->next) {
        bool may_end = !is_power(job) && job != writes->queue.in_flight &&
                       (job->step != JOB_SEND || adjusting_is_held(job, &scene));
        for (const struct job *newer = job->next; newer && may_end; newer = newer->next) {
            struct job_fate fate = overtake(job, newer, &scene);
            if (fate.over) {
                queue_complete(&writes->queue, id, job, fate);
                return true;
            }
        }
    }
    return false;
}

static void end_overtaken(struct writes *writes, int id, usec_t now)
{
    while (end_one_overtaken(writes, id, now)) {
    }
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    struct job *job = work->subject;
    writes->work = *work;
    writes->queue.in_flight = job;
    if (is_power(job) && work->frame.mode == SICP_WRITE) {
        switching_note_write(job, work->display, now);
        display_sent_power(work->display, job->what.value, now);
    }
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct writes *writes = (struct writes *)source;
    int id = work->frame.id;
    struct job *job = queue_land(&writes->queue, id);
    struct job_scene scene = scene_at(writes, id, outcome->ended);
    job_count(job, work, outcome);
    struct job_fate fate =
        (is_power(job) ? switching_take : adjusting_take)(job, &scene, work, outcome);
    if (is_power(job) && switching_is_looking_first(job)) {
        writes->queue.last_served = id - 1; /* the read ahead of an OFF is no turn of its own */
    }
    if (job->superseded && !(fate.over && fate.outcome == CHAIN_OK)) {
        if (!is_power(job) || !power_job(writes, id)) {
            abandon(writes, id, job, scene.now);
        }
        fate = job_ends(CHAIN_SUPERSEDED);
    }
    if (fate.over && is_power(job) && *fate.explanation.text) {
        report_notice(source->context->listener, LOG_WARNING, id, "cannot be switched: %s",
                      fate.explanation.text);
    }
    if (fate.over) {
        queue_complete(&writes->queue, id, job, fate);
    }
    end_overtaken(writes, id, scene.now);
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    (void)now;
    queue_follow(&((struct writes *)source)->queue, display, event);
}

static void cancel(struct source *source, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    struct queue *queue = &writes->queue;
    const struct work *cut = &writes->work;
    if (queue->in_flight && cut->frame.mode == SICP_WRITE && !is_power(queue->in_flight)) {
        display_write_in_doubt(cut->display, cut->property,
                               sicp_decode_value(&cut->frame, cut->property), now);
    }
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        for (const struct job *job = queue->jobs[id]; job; job = job->next) {
            abandon(writes, id, job, now);
        }
        queue_complete_all(queue, id, CHAIN_UNAVAILABLE);
    }
}

struct source *writes_new(const struct source_context *context)
{
    static const struct source_type type = {
        .offer = offer, .started = started, .ended = ended, .follow = follow, .cancel = cancel};
    struct writes *writes = source_new(sizeof *writes, &type, context);
    writes->queue.listener = context->listener;
    return &writes->source;
}

/* ---- Adding jobs ---- */

static struct job make_job(struct chain_write write, void *token, usec_t now)
{
    return (struct job){.what = write,
                        .token = token,
                        .submitted = now,
                        .patient_since = usec_max(now, write.not_before),
                        .blind = !write.property->read,
                        .said = SICP_UNKNOWN,
                        .failure = CHAIN_TIMEOUT};
}

static void add_power(struct writes *writes, int id, struct job job)
{
    struct job *older = power_job(writes, id);
    /* A staggered start that is given twice keeps its pace. */
    if (switches(older, SICP_ON) && older->what.not_before && job.what.not_before) {
        job.what.not_before = usec_min(job.what.not_before, older->what.not_before);
    }
    switching_prepare(&job, older, display_at(writes, id), job.submitted);
    queue_supersede(&writes->queue, id, older);
    for (struct job *other = writes->queue.jobs[id]; other; other = other->next) {
        other->patient_since = usec_max(other->patient_since, job.what.not_before);
    }
    queue_add(&writes->queue, id, &job, job.what.value == SICP_ON);
}

static void add_other(struct writes *writes, int id, struct job job)
{
    struct job *power = power_job(writes, id);
    const struct sicp_property *property = job.what.property;
    if (power) {
        job.patient_since = usec_max(job.patient_since, power->what.not_before);
    }
    /* Whoever sends it wants the display on, so one that missed a broadcast OFF is left so. */
    if (switches(power, SICP_OFF) && power->switching.follows_broadcast && !power->answers) {
        abandon(writes, id, power, job.submitted);
        queue_supersede(&writes->queue, id, power);
    }
    struct job *older =
        sicp_property_has_state(property) ? queue_find(&writes->queue, id, property) : NULL;
    adjusting_prepare(&job, older);
    queue_supersede(&writes->queue, id, older);
    queue_add(&writes->queue, id, &job, false);
}

void writes_add(struct source *source, int id, struct chain_write write, void *token, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    struct job job = make_job(write, token, now);
    (is_power(&job) ? add_power : add_other)(writes, id, job);
    end_overtaken(writes, id, now);
}

void writes_add_check(struct source *source, int id, int value, void *token, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    const struct sicp_property *power = sicp_model_power(display_model(display_at(writes, id)));
    struct job job = make_job((struct chain_write){.property = power, .value = value}, token, now);
    job.switching.follows_broadcast = true;
    for (struct job *earlier = writes->queue.jobs[id]; earlier; earlier = earlier->next) {
        earlier->precedes_broadcast = true;
    }
    add_power(writes, id, job);
    end_overtaken(writes, id, now);
}

void writes_note_broadcast(struct source *source, int value, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        struct job *job = power_job(writes, display_id(display));
        display_sent_power(display, value, now);
        if (job) {
            switching_note_broadcast(job, value, display, now);
            display_heard_broadcast(display, value, now);
        } else if (display_power(display) != value) {
            display_overrule_power(display, SICP_UNKNOWN, now); /* nothing would check a guess */
        }
    }
}

/* ---- What is waiting ---- */

size_t writes_count(const struct source *source, int id)
{
    const struct queue *queue = &((const struct writes *)source)->queue;
    return id ? queue->lengths[id] : queue->length;
}

bool writes_is_watching(const struct source *source, int id)
{
    const struct job *job = ((const struct writes *)source)->queue.jobs[id];
    return job && is_power(job) && job->step != JOB_REPEAT &&
           (job->exchanges || job->switching.follows_broadcast);
}

int writes_last_value(const struct source *source, int id, const struct sicp_property *property)
{
    const struct job *job = queue_find(&((const struct writes *)source)->queue, id, property);
    return job ? job->what.value : SICP_UNKNOWN;
}
