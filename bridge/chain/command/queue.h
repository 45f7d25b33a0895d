/* The jobs that somebody waits for, in one list for each display. Every job leaves the queue
 * through exactly one completion. */
#ifndef SICP2MQTT_CHAIN_COMMAND_QUEUE_H
#define SICP2MQTT_CHAIN_COMMAND_QUEUE_H

#include "job.h"

/* Starts zeroed, but for `listener`. */
struct queue {
    const struct chain_listener *listener;
    struct job *jobs[SICP_ID_MAX + 1];
    size_t lengths[SICP_ID_MAX + 1];
    size_t length;
    int last_served;       /* displays take turns */
    struct job *in_flight; /* or NULL */
};

/* Copies the job to the end of the display's list, or to its front. */
void queue_add(struct queue *queue, int id, const struct job *job, bool in_front);

/* The newest job for `property` that has not been superseded and is no blink, or NULL. */
struct job *queue_find(const struct queue *queue, int id, const struct sicp_property *property);

/* Ends `job`, which may be NULL, as superseded. A job in flight is only marked. */
void queue_supersede(struct queue *queue, int id, struct job *job);

/* Supersedes the display's blinks of `property`, or with NULL all. `explanation` may be NULL. */
void queue_end_blinks(struct queue *queue, int id, const struct sicp_property *property,
                      const char *explanation);

/* Frees the job. A failure also ends the later jobs that need it. */
void queue_complete(struct queue *queue, int id, struct job *job, struct job_result result);
void queue_complete_all(struct queue *queue, int id, enum chain_outcome outcome);

/* The next ID with a job, in turn: begin with `*step` 0. Returns 0 after the last. */
int queue_next_id(const struct queue *queue, int *step);

/* Returns the job that was in flight, and ends its display's turn. */
struct job *queue_end_exchange(struct queue *queue, int id);

/* Carries jobs over to a new model, by the names of properties and values, or ends them. */
void queue_on_display_event(struct queue *queue, const struct display *display,
                            enum display_event event);

#endif
