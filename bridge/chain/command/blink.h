/* The steps of a blink, by which a display shows a person where it is. */
#ifndef SICP2MQTT_CHAIN_COMMAND_BLINK_H
#define SICP2MQTT_CHAIN_COMMAND_BLINK_H

#include "job.h"

/* Whether `frame` is the put-back of a blink on any of the library's models. */
bool blink_is_put_back(const struct sicp_frame *frame, const struct sicp_library *library);

/* Whether a blink ever writes this value of the backlight. */
bool blink_may_show(const struct sicp_property *backlight, int value);

void blink_prepare(struct job *job, const struct job_context *context);
struct work blink_plan(const struct job *job, const struct job_context *context, struct task *task);

/* One of the job's writes is going out. */
void blink_note_write(const struct job *job, const struct job_context *context);
struct job_result blink_on_end(struct job *job, const struct job_context *context,
                               const struct work *work, const struct wire_outcome *outcome);

#endif
