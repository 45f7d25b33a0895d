#include "queue.h"

#include "report.h"
#include "util/memory.h"

#include <stdlib.h>

static void report(const struct queue *queue, int id, const struct job *job,
                   enum chain_outcome outcome)
{
    report_completion(queue->listener,
                      (struct chain_completion){job->token, id, job->what.property->name, outcome});
}

/* Takes the job that `link` points at out of its line. */
static void drop(struct queue *queue, int id, struct job **link, enum chain_outcome outcome)
{
    struct job *job = *link;
    *link = job->next;
    queue->length--;
    queue->lengths[id]--;
    queue->in_flight = queue->in_flight == job ? NULL : queue->in_flight;
    report(queue, id, job, outcome);
    free(job);
}

static void drop_dependants(struct queue *queue, int id, struct job *job,
                            enum chain_outcome outcome)
{
    for (struct job **link = &job->next; *link;) {
        if ((*link)->token == job->token && (*link)->what.needs_earlier) {
            drop(queue, id, link, outcome);
        } else {
            link = &(*link)->next;
        }
    }
}

void queue_complete(struct queue *queue, int id, struct job *job, enum chain_outcome outcome)
{
    if (outcome != CHAIN_OK) {
        drop_dependants(queue, id, job, outcome);
    }
    struct job **link = &queue->jobs[id];
    while (*link != job) {
        link = &(*link)->next;
    }
    drop(queue, id, link, outcome);
}

void queue_complete_all(struct queue *queue, int id, enum chain_outcome outcome)
{
    while (queue->jobs[id]) {
        drop(queue, id, &queue->jobs[id], outcome);
    }
}

void queue_supersede(struct queue *queue, int id, const struct sicp_property *property)
{
    for (struct job **link = &queue->jobs[id]; *link;) {
        struct job *job = *link;
        if (job->what.property == property && job != queue->in_flight) {
            drop_dependants(queue, id, job, CHAIN_SUPERSEDED);
            drop(queue, id, link, CHAIN_SUPERSEDED);
        } else {
            job->superseded |= job->what.property == property;
            link = &job->next;
        }
    }
}

/* A repeated power-on keeps its place, because the writes behind it count on it. */
static bool takes_over(struct queue *queue, int id, const struct job *newer)
{
    if (!sicp_property_is_power(newer->what.property) || newer->what.value != SICP_ON) {
        return false;
    }
    for (struct job *job = queue->jobs[id]; job; job = job->next) {
        if (job->what.property == newer->what.property && job->what.value == SICP_ON &&
            job != queue->in_flight) {
            report(queue, id, job, CHAIN_SUPERSEDED);
            job->token = newer->token;
            job->attempts = 0;
            job->checked = false;
            return true;
        }
    }
    return false;
}

void queue_add(struct queue *queue, int id, struct job job)
{
    if (takes_over(queue, id, &job)) {
        return;
    }
    if (sicp_property_has_state(job.what.property)) {
        queue_supersede(queue, id, job.what.property);
    }
    struct job **end = &queue->jobs[id];
    while (*end) {
        end = &(*end)->next;
    }
    *end = memory_new(sizeof job);
    **end = job;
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

void queue_take_off(struct queue *queue, int id)
{
    queue->in_flight = queue->jobs[id];
}

void queue_land(struct queue *queue, int id)
{
    queue->in_flight = NULL;
    queue->last_served = id;
}

void queue_sweep(struct queue *queue, int id)
{
    if (queue->jobs[id] && queue->jobs[id]->superseded) {
        queue_complete(queue, id, queue->jobs[id], CHAIN_SUPERSEDED);
    }
}

/* Returns false if the new model cannot do the job. One without a value is a read. */
static bool translate(struct job *job, const struct sicp_model *model)
{
    const struct sicp_property *old = job->what.property;
    const struct sicp_property *own = sicp_model_find(model, old->name, NULL);
    bool reads = job->what.value == SICP_UNKNOWN;
    if (!own || own->type != old->type || !(reads ? own->read : own->write)) {
        return false;
    }
    int value = job->what.value;
    if (!reads && old->options.count) {
        value = sicp_options_find(&own->options, old->options.items[value].name);
    }
    job->what.property = own;
    job->what.value = value;
    bool in_range = own->type != SICP_NUMBER || (value >= own->min && value <= own->max);
    return reads || (value != SICP_UNKNOWN && in_range);
}

static void follow_model(struct queue *queue, int id, const struct sicp_model *model)
{
    for (struct job **link = &queue->jobs[id]; *link;) {
        queue->in_flight = queue->in_flight == *link ? NULL : queue->in_flight;
        if ((*link)->superseded) {
            drop(queue, id, link, CHAIN_SUPERSEDED);
        } else if (!translate(*link, model)) {
            drop(queue, id, link, CHAIN_INVALID);
        } else {
            link = &(*link)->next;
        }
    }
}

void queue_follow(struct queue *queue, const struct display *display, enum display_event event)
{
    if (event == DISPLAY_REMODELLED) {
        follow_model(queue, display_id(display), display_model(display));
    } else if (event == DISPLAY_LEAVING) {
        queue_complete_all(queue, display_id(display), CHAIN_UNAVAILABLE);
    }
}
