/* Raw frames from a user: each is sent once, and the displays are told what came of a write. */
#ifndef SICP2MQTT_CHAIN_COMMAND_RAW_H
#define SICP2MQTT_CHAIN_COMMAND_RAW_H

#include "core/task.h"

struct task *raw_new(const struct task_context *context);

/* Replaces a frame that is waiting. */
void raw_add(struct task *raw, const struct sicp_frame *frame, void *token);

/* An OFF for this ID, or for all, supersedes a raw ON that waits for its turn. */
void raw_cancel_start(struct task *raw, int id);

#endif
