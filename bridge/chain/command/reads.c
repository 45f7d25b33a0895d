#include "reads.h"

#include "queue.h"

struct reads {
    struct source source;
    struct queue queue;
};

static struct queue *queue_of(struct source *source)
{
    return &((struct reads *)source)->queue;
}

static bool offer(struct source *source, int kind, struct moment *moment, struct work *work)
{
    const struct queue *queue = queue_of(source);
    int id = queue_next_id(queue, &(int){0});
    (void)kind;
    (void)moment;
    if (id) {
        *work = source_plan_read(source, lineup_find(source->context->lineup, id),
                                 queue->jobs[id]->what.property, WIRE_WAIT_FULLY);
    }
    return id != 0;
}

static void started(struct source *source, const struct work *work, usec_t now)
{
    (void)now;
    queue_of(source)->in_flight = queue_of(source)->jobs[work->frame.id];
}

static void ended(struct source *source, const struct work *work,
                  const struct wire_outcome *outcome)
{
    struct queue *queue = queue_of(source);
    int id = work->frame.id;
    struct job *job = queue_land(queue, id);
    bool silent = outcome->verdict == WIRE_SILENT;
    source_take_reading(work, outcome, false);
    if (wire_has_reply(outcome) || (silent && ++job->silences == JOB_MAX_SENDS)) {
        queue_complete(queue, id, job, job_ends(source_outcome_of(outcome->verdict)));
        if (display_presence(work->display) == DISPLAY_OFFLINE) {
            /* Do not spend a timeout on each of the dozens of reads that may follow. */
            queue_complete_all(queue, id, CHAIN_TIMEOUT);
        }
    } else if (job->superseded) {
        queue_complete(queue, id, job, job_ends(CHAIN_SUPERSEDED));
    }
}

static void follow(struct source *source, struct display *display, enum display_event event,
                   usec_t now)
{
    (void)now;
    queue_follow(queue_of(source), display, event);
}

static void cancel(struct source *source, usec_t now)
{
    (void)now;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        queue_complete_all(queue_of(source), id, CHAIN_UNAVAILABLE);
    }
}

struct source *reads_new(const struct source_context *context)
{
    static const struct source_type type = {
        .offer = offer, .started = started, .ended = ended, .follow = follow, .cancel = cancel};
    struct reads *reads = source_new(sizeof *reads, &type, context);
    reads->queue.listener = context->listener;
    return &reads->source;
}

void reads_add(struct source *reads, int id, const struct sicp_property *property, void *token)
{
    struct queue *queue = queue_of(reads);
    struct job job = {.what = {.property = property, .value = SICP_UNKNOWN}, .token = token};
    queue_supersede(queue, id, queue_find(queue, id, property));
    queue_add(queue, id, &job, false);
}

size_t reads_count(const struct source *reads)
{
    return ((const struct reads *)reads)->queue.length;
}
