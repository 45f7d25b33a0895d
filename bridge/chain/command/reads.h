/* The reads that somebody has asked for. */
#ifndef SICP2MQTT_CHAIN_COMMAND_READS_H
#define SICP2MQTT_CHAIN_COMMAND_READS_H

#include "core/task.h"

struct task *reads_new(const struct task_context *context);

/* Replaces a waiting read of the same property. */
void reads_add(struct task *reads, int id, const struct sicp_property *property, void *token);
size_t reads_count(const struct task *reads);

#endif
