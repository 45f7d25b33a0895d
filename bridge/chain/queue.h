/*
 * Work that somebody waits for: a line of jobs for each display. Every job leaves it through
 * exactly one completion.
 */
#ifndef SICP2MQTT_CHAIN_QUEUE_H
#define SICP2MQTT_CHAIN_QUEUE_H

#include "source.h"

struct job {
    struct job *next;
    struct chain_write what;
    void *token;
    usec_t submitted;
    usec_t not_before;
    int attempts;
    bool superseded; /* while in flight: it may still succeed, but is not tried again */
    bool precedes_broadcast;
    bool checked; /* a repair has read the power, and writes next */
};

/* Starts zeroed, but for `listener`. */
struct queue {
    const struct chain_listener *listener;
    struct job *jobs[SICP_ID_MAX + 1];
    size_t lengths[SICP_ID_MAX + 1];
    size_t length;
    int last_served;             /* displays take turns */
    const struct job *in_flight; /* or NULL */
};

/* A job for a setting replaces a waiting one for the same setting. */
void queue_add(struct queue *queue, int id, struct job job);
void queue_supersede(struct queue *queue, int id, const struct sicp_property *property);

/* A failure also ends the later jobs that need this one. */
void queue_complete(struct queue *queue, int id, struct job *job, enum chain_outcome outcome);
void queue_complete_all(struct queue *queue, int id, enum chain_outcome outcome);

/* The next ID with a job, in turn: begin with `*step` 0. Returns 0 after the last. */
int queue_next_id(const struct queue *queue, int *step);

/* The display's first job goes on the wire, and comes off it. */
void queue_take_off(struct queue *queue, int id);
void queue_land(struct queue *queue, int id);

/* Ends the display's first job if it was superseded in flight. */
void queue_sweep(struct queue *queue, int id);

/* Carries jobs over to a new model, by the names of properties and values, or ends them. */
void queue_follow(struct queue *queue, const struct display *display, enum display_event event);

#endif
