/* Each display's queues of writes, repairs and reads. */
#include "chain/internal.h"

#include "util/memory.h"

#include <stdlib.h>

static bool is_in_flight(const struct chain *chain, const struct job *job)
{
    return chain->exchange.purpose == FOR_JOB && chain->exchange.job == job;
}

static void report(struct chain *chain, const struct display *display, const struct job *job,
                   enum chain_outcome outcome)
{
    chain_complete(chain, (struct chain_completion){job->token, display->id,
                                                    job->what.property->name, outcome});
}

/* Takes the job that `link` points at out of its queue. */
static void drop(struct chain *chain, struct display *display, struct job **link,
                 enum chain_outcome outcome)
{
    struct job *job = *link;
    *link = job->next;
    chain->stats.queued--;
    chain->write_count -= job->kind == JOB_WRITE;
    display->write_count -= job->kind == JOB_WRITE;
    report(chain, display, job, outcome);
    free(job);
}

static void drop_dependants(struct chain *chain, struct display *display, struct job *job,
                            enum chain_outcome outcome)
{
    for (struct job **link = &job->next; *link;) {
        if ((*link)->token == job->token && (*link)->what.needs_earlier) {
            drop(chain, display, link, outcome);
        } else {
            link = &(*link)->next;
        }
    }
}

void jobs_complete(struct chain *chain, struct display *display, struct job *job,
                   enum chain_outcome outcome)
{
    if (outcome != CHAIN_OK) {
        drop_dependants(chain, display, job, outcome);
    }
    struct job **link = &display->jobs[job->kind];
    while (*link != job) {
        link = &(*link)->next;
    }
    drop(chain, display, link, outcome);
}

void jobs_complete_all(struct chain *chain, struct display *display, enum chain_outcome outcome)
{
    for (int kind = 0; kind < JOB_KIND_COUNT; kind++) {
        while (display->jobs[kind]) {
            drop(chain, display, &display->jobs[kind], outcome);
        }
    }
}

void jobs_supersede(struct chain *chain, struct display *display, enum job_kind kind,
                    const struct sicp_property *property)
{
    for (struct job **link = &display->jobs[kind]; *link;) {
        struct job *job = *link;
        if (job->what.property == property && !is_in_flight(chain, job)) {
            drop_dependants(chain, display, job, CHAIN_SUPERSEDED);
            drop(chain, display, link, CHAIN_SUPERSEDED);
        } else {
            job->superseded |= job->what.property == property;
            link = &job->next;
        }
    }
}

/* A repeated power-on keeps its place, because the writes behind it count on it. */
static bool takes_over(struct chain *chain, struct display *display, const struct job *newer)
{
    if (!sicp_property_is_power(newer->what.property) || newer->what.value != SICP_ON) {
        return false;
    }
    for (struct job *job = display->jobs[newer->kind]; job; job = job->next) {
        if (job->what.property == newer->what.property && job->what.value == SICP_ON &&
            !is_in_flight(chain, job)) {
            report(chain, display, job, CHAIN_SUPERSEDED);
            job->token = newer->token;
            job->attempts = 0;
            job->checked = false;
            return true;
        }
    }
    return false;
}

void jobs_add(struct chain *chain, struct display *display, struct job job)
{
    if (!chain->port_open) {
        report(chain, display, &job, CHAIN_UNAVAILABLE);
        return;
    }
    if (takes_over(chain, display, &job)) {
        return;
    }
    if (sicp_property_has_state(job.what.property)) {
        jobs_supersede(chain, display, job.kind, job.what.property);
    }
    struct job **end = &display->jobs[job.kind];
    while (*end) {
        end = &(*end)->next;
    }
    *end = memory_new(sizeof job);
    **end = job;
    chain->stats.queued++;
    chain->write_count += job.kind == JOB_WRITE;
    display->write_count += job.kind == JOB_WRITE;
}

/* Returns false if the new model cannot do the job. */
static bool translate(struct job *job, const struct sicp_model *model)
{
    const struct sicp_property *old = job->what.property;
    const struct sicp_property *own = sicp_model_find(model, old->name, NULL);
    if (!own || own->type != old->type || !(job->kind == JOB_READ ? own->read : own->write)) {
        return false;
    }
    int value = job->what.value;
    if (job->kind != JOB_READ && old->options.count) {
        value = sicp_options_find(&own->options, old->options.items[value].name);
    }
    job->what.property = own;
    job->what.value = value;
    bool in_range = own->type != SICP_NUMBER || (value >= own->min && value <= own->max);
    return job->kind == JOB_READ || (value != SICP_UNKNOWN && in_range);
}

void jobs_follow_model(struct chain *chain, struct display *display)
{
    for (int kind = 0; kind < JOB_KIND_COUNT; kind++) {
        for (struct job **link = &display->jobs[kind]; *link;) {
            if ((*link)->superseded) {
                drop(chain, display, link, CHAIN_SUPERSEDED);
            } else if (!translate(*link, display->model)) {
                drop(chain, display, link, CHAIN_INVALID);
            } else {
                link = &(*link)->next;
            }
        }
    }
}

bool chain_has_room(const struct chain *chain, int id, size_t count, size_t total)
{
    return chain->displays[id]->write_count + count <= CHAIN_MAX_WRITES_PER_DISPLAY &&
           chain->write_count + total <= CHAIN_MAX_WRITES;
}

/* Whoever sends a command wants the display on, unless it is about power: only then keep an ON. */
static void cancel_repair(struct chain *chain, struct display *display,
                          const struct sicp_property *written)
{
    const struct job *repair = display->jobs[JOB_REPAIR];
    while (repair && repair->next) {
        repair = repair->next;
    }
    bool about_power = sicp_property_is_power(written);
    if (repair && (about_power || repair->what.value == SICP_OFF)) {
        jobs_supersede(chain, display, JOB_REPAIR, repair->what.property);
        if (!about_power) {
            power_withdraw_assumption(chain, display);
        }
    }
}

void chain_write(struct chain *chain, int id, struct chain_write write, void *token, usec_t now)
{
    struct display *display = chain->displays[id];
    struct job job = {.kind = JOB_WRITE, .what = write, .token = token, .submitted = now};
    chain->now = now;
    if (!chain_has_room(chain, id, 1, 1)) {
        report(chain, display, &job, CHAIN_BUSY);
        return;
    }
    cancel_repair(chain, display, write.property);
    jobs_add(chain, display, job);
}

void chain_read(struct chain *chain, int id, const struct sicp_property *property, void *token)
{
    jobs_add(chain, chain->displays[id],
             (struct job){.kind = JOB_READ, .what.property = property, .token = token});
}

int chain_intended_value(const struct chain *chain, int id, const struct sicp_property *property)
{
    int value = chain_value(chain, id, property);
    for (const struct job *job = chain->displays[id]->jobs[JOB_WRITE]; job; job = job->next) {
        if (job->what.property == property) {
            value = job->what.value;
        }
    }
    return value;
}
