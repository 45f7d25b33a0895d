#include "queue.h"

#include "core/notify.h"
#include "util/memory.h"

#include <stdlib.h>

/* Completes and frees the job that `link` points at. */
static void drop_explained(struct queue *queue, int id, struct job **link,
                           enum chain_outcome outcome, const char *explanation)
{
    struct job *job = *link;
    *link = job->next;
    queue->length--;
    queue->lengths[id]--;
    queue->in_flight = queue->in_flight == job ? NULL : queue->in_flight;
    notify_completion(
        queue->listener,
        (struct chain_completion){job->token, id, job->write.property->name, outcome, explanation});
    free(job);
}

static void drop(struct queue *queue, int id, struct job **link, enum chain_outcome outcome)
{
    drop_explained(queue, id, link, outcome, NULL);
}

static void drop_dependants(struct queue *queue, int id, struct job *job,
                            enum chain_outcome outcome, const char *explanation)
{
    for (struct job **link = &job->next; *link;) {
        if ((*link)->token == job->token && (*link)->write.needs_earlier &&
            *link != queue->in_flight) {
            drop_explained(queue, id, link, outcome, explanation);
        } else {
            link = &(*link)->next;
        }
    }
}

void queue_complete(struct queue *queue, int id, struct job *job, struct job_result result)
{
    const char *explanation = *result.explanation.text ? result.explanation.text : NULL;
    if (result.outcome != CHAIN_OK) {
        drop_dependants(queue, id, job, result.outcome, explanation);
    }
    struct job **link = &queue->jobs[id];
    while (*link != job) {
        link = &(*link)->next;
    }
    drop_explained(queue, id, link, result.outcome, explanation);
}

void queue_complete_all(struct queue *queue, int id, enum chain_outcome outcome)
{
    while (queue->jobs[id]) {
        drop(queue, id, &queue->jobs[id], outcome);
    }
}

struct job *queue_find(const struct queue *queue, int id, const struct sicp_property *property)
{
    struct job *found = NULL;
    for (struct job *job = queue->jobs[id]; job; job = job->next) {
        bool counts = job->write.property == property && !job->superseded && !job->write.blinks;
        found = counts ? job : found;
    }
    return found;
}

void queue_supersede(struct queue *queue, int id, struct job *job)
{
    if (job && job == queue->in_flight) {
        job->superseded = true;
    } else if (job) {
        queue_complete(queue, id, job, job_finish(CHAIN_SUPERSEDED));
    }
}

void queue_end_blinks(struct queue *queue, int id, const struct sicp_property *property,
                      const char *explanation)
{
    for (struct job **link = &queue->jobs[id]; *link;) {
        struct job *job = *link;
        bool ends = job->write.blinks && (!property || job->write.property == property);
        if (ends && job != queue->in_flight) {
            drop_explained(queue, id, link, CHAIN_SUPERSEDED, explanation);
        } else {
            job->superseded |= ends;
            link = &job->next;
        }
    }
}

void queue_add(struct queue *queue, int id, const struct job *job, bool in_front)
{
    struct job **link = &queue->jobs[id];
    while (*link && !in_front) {
        link = &(*link)->next;
    }
    struct job *copy = memory_new(sizeof *copy);
    *copy = *job;
    copy->next = *link;
    *link = copy;
    queue->length++;
    queue->lengths[id]++;
}

int queue_next_id(const struct queue *queue, int *step)
{
    while (queue->length && *step < SICP_ID_MAX) {
        int id = (queue->last_served + (*step)++) % SICP_ID_MAX + 1;
        if (queue->jobs[id]) {
            return id;
        }
    }
    return 0;
}

struct job *queue_end_exchange(struct queue *queue, int id)
{
    struct job *job = queue->in_flight;
    queue->in_flight = NULL;
    queue->last_served = id;
    return job;
}

/* Returns false if the new model cannot do the job. A job without a value is a read. */
static bool translate(struct job *job, const struct sicp_model *model)
{
    const struct sicp_property *old = job->write.property;
    const struct sicp_property *own = sicp_model_find(model, old->name, NULL);
    bool reads = job->write.value == SICP_UNKNOWN;
    if (!own || own->type != old->type || !(reads ? own->read : own->write)) {
        return false;
    }
    int value = job->write.value;
    if (!reads && old->options.count) {
        value = sicp_options_find(&own->options, old->options.items[value].name);
    }
    job->write.property = own;
    job->write.value = value;
    job->write_only = !own->read;
    job->step = job->step == JOB_CHECK && job->write_only ? JOB_SEND : job->step;
    job->before = job->reported = SICP_UNKNOWN;
    bool in_range = own->type != SICP_NUMBER || (value >= own->min && value <= own->max);
    return reads || (value != SICP_UNKNOWN && in_range);
}

static void on_model_changed(struct queue *queue, int id, const struct sicp_model *model)
{
    for (struct job **link = &queue->jobs[id]; *link;) {
        bool was_in_flight = queue->in_flight == *link;
        queue->in_flight = was_in_flight ? NULL : queue->in_flight;
        if ((*link)->superseded) {
            drop(queue, id, link, CHAIN_SUPERSEDED);
        } else if (was_in_flight && (*link)->write.property->type == SICP_ACTION) {
            drop_explained(queue, id, link, CHAIN_TIMEOUT,
                           "its model changed before it had answered; it may have obeyed");
        } else if (!translate(*link, model)) {
            drop(queue, id, link, CHAIN_INVALID);
        } else {
            link = &(*link)->next;
        }
    }
}

void queue_on_display_event(struct queue *queue, const struct display *display,
                            enum display_event event)
{
    if (event == DISPLAY_MODEL_CHANGED) {
        on_model_changed(queue, display_id(display), display_model(display));
    } else if (event == DISPLAY_REMOVED) {
        queue_complete_all(queue, display_id(display), CHAIN_UNAVAILABLE);
    }
}
