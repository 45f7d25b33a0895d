/* The steps of a write of a setting, or of an action such as a key, and when it is over. */
#ifndef SICP2MQTT_CHAIN_COMMAND_SETTING_WRITE_H
#define SICP2MQTT_CHAIN_COMMAND_SETTING_WRITE_H

#include "job.h"

/* Prepares a new job. `older` is the write of the same setting that it replaces, or NULL. */
void setting_write_prepare(struct job *job, const struct job *older,
                           const struct job_context *context);

/* Whether the job is held back, because the display is starting. */
bool setting_write_is_held(const struct job *job, const struct job_context *context);

/* When the job's next exchange is due. */
usec_t setting_write_due(const struct job *job, const struct job_context *context);
struct work setting_write_plan(const struct job *job, const struct job_context *context,
                               struct task *task);
struct job_result setting_write_on_end(struct job *job, const struct job_context *context,
                                       const struct work *work, const struct wire_outcome *outcome);

/* Ends a job that has failed, and is not to wait any longer. */
struct job_result setting_write_give_up(const struct job *job, const struct job_context *context);

/* The job is dropped before its end. Withdraws any value that state showed because of it. */
void setting_write_abandon(const struct job *job, struct display *display, usec_t now);

#endif
