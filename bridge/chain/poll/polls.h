/* Polling the displays that are online. candidates.h lists the reasons to read a value. */
#ifndef SICP2MQTT_CHAIN_POLL_POLLS_H
#define SICP2MQTT_CHAIN_POLL_POLLS_H

#include "core/task.h"

/* Polls leave a display alone while `writes` or `identify` is reading it. */
struct task *polls_new(const struct task_context *context, const struct task *writes,
                       const struct task *identify);

/* See chain_set_in_wall(). */
void polls_set_in_wall(struct task *task, int id, bool in_wall);

#endif
