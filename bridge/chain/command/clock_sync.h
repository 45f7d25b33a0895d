/* Keeping the displays' clocks on local time. The task is idle until it is given the time. */
#ifndef SICP2MQTT_CHAIN_COMMAND_CLOCK_SYNC_H
#define SICP2MQTT_CHAIN_COMMAND_CLOCK_SYNC_H

#include "core/task.h"

struct task *clock_sync_new(const struct task_context *context, const struct task *writes);

/* `time_of_day` is in seconds since local midnight, or SICP_UNKNOWN to stop. */
void clock_sync_set_time(struct task *task, int time_of_day, usec_t now);

#endif
