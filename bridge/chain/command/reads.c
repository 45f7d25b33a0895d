#include "reads.h"

#include "queue.h"

struct reads {
    struct task task;
    struct queue queue;
};

static struct queue *queue_of(struct task *task)
{
    return &((struct reads *)task)->queue;
}

static bool offer(struct task *task, int kind, struct moment *moment, struct work *work)
{
    const struct queue *queue = queue_of(task);
    int id = queue_next_id(queue, &(int){0});
    (void)kind;
    (void)moment;
    if (id) {
        *work = task_plan_read(task, task_find_display(task, id), queue->jobs[id]->write.property,
                               WIRE_WAIT_FULLY);
    }
    return id != 0;
}

static void on_start(struct task *task, const struct work *work, usec_t now)
{
    (void)now;
    queue_of(task)->in_flight = queue_of(task)->jobs[work->frame.id];
}

static void on_end(struct task *task, const struct work *work, const struct wire_outcome *outcome)
{
    struct queue *queue = queue_of(task);
    int id = work->frame.id;
    struct job *job = queue_end_exchange(queue, id);
    bool silent = outcome->kind == WIRE_SILENT;
    task_deliver_reading(work, outcome, false);
    if (wire_has_reply(outcome) || (silent && ++job->silences == JOB_MAX_SENDS)) {
        queue_complete(queue, id, job, job_finish(task_outcome_of(outcome->kind)));
        if (display_presence(work->display) == DISPLAY_OFFLINE) {
            /* Do not spend a timeout on each of the dozens of reads that may follow. */
            queue_complete_all(queue, id, CHAIN_TIMEOUT);
        }
    } else if (job->superseded) {
        queue_complete(queue, id, job, job_finish(CHAIN_SUPERSEDED));
    }
}

static void on_display_event(struct task *task, struct display *display, enum display_event event,
                             usec_t now)
{
    (void)now;
    queue_on_display_event(queue_of(task), display, event);
}

static void cancel(struct task *task, usec_t now)
{
    (void)now;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        queue_complete_all(queue_of(task), id, CHAIN_UNAVAILABLE);
    }
}

struct task *reads_new(const struct task_context *context)
{
    static const struct task_type type = {.offer = offer,
                                          .on_start = on_start,
                                          .on_end = on_end,
                                          .on_display_event = on_display_event,
                                          .cancel = cancel};
    struct reads *reads = task_new(sizeof *reads, &type, context);
    reads->queue.listener = context->listener;
    return &reads->task;
}

void reads_add(struct task *reads, int id, const struct sicp_property *property, void *token)
{
    struct queue *queue = queue_of(reads);
    struct job job = {.write = {.property = property, .value = SICP_UNKNOWN}, .token = token};
    queue_supersede(queue, id, queue_find(queue, id, property));
    queue_add(queue, id, &job, false);
}

size_t reads_count(const struct task *reads)
{
    return ((const struct reads *)reads)->queue.length;
}
