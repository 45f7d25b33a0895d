/*
 * Displays take turns at the line. ordering.c picks each one's job, and switching.c and adjusting.c
 * decide what an exchange means for it.
 */
#include "writes.h"

#include "core/notify.h"
#include "power_write.h"
#include "setting_write.h"
#include "sicp/codec.h"
#include "write_order.h"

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

static struct job_scene scene_at(const struct writes *writes, int id, usec_t now)
{
    const struct job *first = writes->queue.jobs[id];
    return (struct job_scene){writes->source.context->settings, display_at(writes, id), now,
                              job_switches(first, SICP_ON) && first->step != JOB_REPEAT};
}

/* ---- Whose turn it is ---- */

static struct job *next_job(struct writes *writes, int id, struct moment *moment, struct work *work)
{
    struct source *source = &writes->source;
    struct job_scene scene = scene_at(writes, id, moment->now);
    struct job *job = ordering_next(&writes->queue, &scene, moment);
    if (!job) {
        return NULL;
    }
    *work = job_is_power(job) ? switching_plan(job, source, scene.display, moment->now)
                              : adjusting_plan(job, &scene, source);
    bool shares_command =
        work->property->write && !strcmp(work->frame.command, work->property->write);
    bool may_go =
        !shares_command || moment_has_come(moment, wire_writable_at(source->context->wire, id));
    return may_go ? job : NULL;
}

static bool is_of_kind(const struct job *job, const struct work *work, enum writes_kind kind)
{
    bool is_new = !job->sends && (job_is_power(job) ? !job->switching.follows_broadcast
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
    (job_is_power(job) ? switching_abandon : adjusting_abandon)(job, display_at(writes, id), now);
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    struct job *job = work->subject;
    writes->work = *work;
    writes->queue.in_flight = job;
    if (work->frame.mode == SICP_WRITE) {
        display_commanded(work->display, work->property, now);
    }
    if (job_is_power(job) && work->frame.mode == SICP_WRITE) {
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
        (job_is_power(job) ? switching_take : adjusting_take)(job, &scene, work, outcome);
    if (job_is_power(job) && switching_is_looking_first(job)) {
        writes->queue.last_served = id - 1; /* the read ahead of an OFF is no turn of its own */
    }
    if (job->superseded && !(fate.over && fate.outcome == CHAIN_OK)) {
        if (!job_is_power(job) || !ordering_find_power(&writes->queue, work->display)) {
            abandon(writes, id, job, scene.now);
        }
        fate = job_ends(CHAIN_SUPERSEDED);
    }
    if (fate.over && job_is_power(job) && *fate.explanation.text) {
        report_notice(source->context->listener, NOTICE_POWER_FAILED, LOG_WARNING, id,
                      "cannot be switched: %s", fate.explanation.text);
    }
    if (fate.over) {
        queue_complete(&writes->queue, id, job, fate);
        ordering_pause_before_next(&writes->queue, id, scene.now);
    }
    ordering_end_overtaken(&writes->queue, &scene);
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
    if (queue->in_flight && cut->frame.mode == SICP_WRITE && !job_is_power(queue->in_flight)) {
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

void writes_add(struct source *source, int id, struct chain_write write, void *token, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    struct job_scene scene = scene_at(writes, id, now);
    ordering_add(&writes->queue, make_job(write, token, now), &scene);
}

void writes_add_check(struct source *source, int id, int value, void *token, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    const struct sicp_property *power = sicp_model_power(display_model(display_at(writes, id)));
    struct job job = make_job((struct chain_write){.property = power, .value = value}, token, now);
    job.switching.follows_broadcast = true;
    struct job_scene scene = scene_at(writes, id, now);
    ordering_add(&writes->queue, job, &scene);
}

void writes_note_broadcast(struct source *source, int value, usec_t now)
{
    struct writes *writes = (struct writes *)source;
    FOR_EACH_DISPLAY (display, source->context->lineup) {
        struct job *job = ordering_find_power(&writes->queue, display);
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
    return job && job_is_power(job) && job->step != JOB_REPEAT &&
           (job->exchanges || job->switching.follows_broadcast);
}

int writes_last_value(const struct source *source, int id, const struct sicp_property *property)
{
    const struct job *job = queue_find(&((const struct writes *)source)->queue, id, property);
    return job ? job->what.value : SICP_UNKNOWN;
}
