/* The steps of a write of power, and when it has succeeded or failed. */
#ifndef SICP2MQTT_CHAIN_COMMAND_POWER_WRITE_H
#define SICP2MQTT_CHAIN_COMMAND_POWER_WRITE_H

#include "job.h"

/* Prepares a new job. `older` is the write of power that it replaces, or NULL. */
void power_write_prepare(struct job *job, const struct job *older, const struct display *display,
                         usec_t now);

/* The broadcast ON that the job was to check will not go out, so the job must send the ON. */
void power_write_skip_broadcast(struct job *job, const struct display *display, usec_t now);

/* Whether the exchange that has just ended was only a read ahead of the first write. */
bool power_write_is_reading_first(const struct job *job);

/* The job's own write is going out; or a broadcast of `value`, which may help or oppose the job. */
void power_write_note_write(struct job *job, const struct display *display, usec_t now);
void power_write_note_broadcast(struct job *job, int value, const struct display *display,
                                usec_t now);

struct work power_write_plan(const struct job *job, struct task *task, struct display *display,
                             usec_t now);
struct job_result power_write_on_end(struct job *job, const struct job_context *context,
                                     const struct work *work, const struct wire_outcome *outcome);

/* The job is dropped before its end, and no other write of power takes its place. */
void power_write_abandon(const struct job *job, struct display *display, usec_t now);

#endif
