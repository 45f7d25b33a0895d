/* A thread that does slow work, such as waiting for a disk, so that the loop never has to. */
#ifndef SICP2MQTT_LOOP_WORKER_H
#define SICP2MQTT_LOOP_WORKER_H

#include "loop/loop.h"

struct worker;

/* The first member of the caller's own struct. The loop leaves that alone until `done`. */
struct worker_job {
    void (*run)(struct worker_job *job);  /* on the worker's thread */
    void (*done)(struct worker_job *job); /* afterwards on the loop's; may free the job */
    bool is_urgent;                       /* the job goes ahead of those that wait */
    struct worker_job *next;
};

struct worker *worker_new(struct event_base *loop);
void worker_submit(struct worker *worker, struct worker_job *job);

/*
 * Waits until no job is left, and calls each `done` meanwhile. This holds the loop up, so it is for
 * the start and the end of the process. Returns false if the time ran out.
 */
bool worker_wait(struct worker *worker, usec_t timeout);

/*
 * Calls no `done` again. A job that is still running cannot be stopped: the worker and its jobs are
 * then left to the end of the process, and so must be whatever those jobs use.
 */
void worker_free(struct worker *worker);

#endif
