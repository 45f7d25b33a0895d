/* Power for all displays, in one frame that nobody answers. `writes` then checks each display. */
#ifndef SICP2MQTT_CHAIN_COMMAND_BROADCAST_H
#define SICP2MQTT_CHAIN_COMMAND_BROADCAST_H

#include "core/task.h"

struct task *broadcast_new(const struct task_context *context, struct task *writes,
                           struct task *put_backs);

/* Replaces a broadcast that is waiting. */
void broadcast_add(struct task *broadcast, int value, void *token, usec_t now);

#endif
