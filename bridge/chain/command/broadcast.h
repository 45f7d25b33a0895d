/* Power for all displays, in one frame that nobody answers. `writes` then checks each display. */
#ifndef SICP2MQTT_CHAIN_COMMAND_BROADCAST_H
#define SICP2MQTT_CHAIN_COMMAND_BROADCAST_H

#include "core/task.h"

struct source *broadcast_new(const struct source_context *context, struct source *writes);

/* Replaces one that is waiting. */
void broadcast_add(struct source *broadcast, int value, void *token, usec_t now);

#endif
