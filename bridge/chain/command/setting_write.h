/* What ends a write of anything but power: a setting, or an action such as a key. */
#ifndef SICP2MQTT_CHAIN_COMMAND_SETTING_WRITE_H
#define SICP2MQTT_CHAIN_COMMAND_SETTING_WRITE_H

#include "job.h"

/* Prepares a new job. `older` is the write of the same setting that it replaces, or NULL. */
void adjusting_prepare(struct job *job, const struct job *older, const struct job_scene *scene);

/* Whether it is held back, because the display is starting. */
bool adjusting_is_held(const struct job *job, const struct job_scene *scene);

/* When its next exchange is due. */
usec_t adjusting_due(const struct job *job, const struct job_scene *scene);
struct work adjusting_plan(const struct job *job, const struct job_scene *scene,
                           struct source *source);
struct job_fate adjusting_take(struct job *job, const struct job_scene *scene,
                               const struct work *work, const struct wire_outcome *outcome);

/* The end of a job that has failed, and is not to wait any longer. */
struct job_fate adjusting_give_up(const struct job *job, const struct job_scene *scene);

/* The job is dropped before its end. Takes back what state showed on its account. */
void adjusting_abandon(const struct job *job, struct display *display, usec_t now);

#endif
