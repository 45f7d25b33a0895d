/* The command line's own frames: sent once, with no conclusion drawn from the reply. */
#ifndef SICP2MQTT_CHAIN_COMMAND_RAW_H
#define SICP2MQTT_CHAIN_COMMAND_RAW_H

#include "core/task.h"

struct task *raw_new(const struct task_context *context);

/* Replaces one that is waiting. */
void raw_add(struct task *raw, const struct sicp_frame *frame, void *token);

#endif
