/* Keeping the displays' clocks on local time. It does nothing until it has been told that. */
#ifndef SICP2MQTT_CHAIN_COMMAND_CLOCK_SYNC_H
#define SICP2MQTT_CHAIN_COMMAND_CLOCK_SYNC_H

#include "core/task.h"

struct source *clocks_new(const struct source_context *context, const struct source *writes);

/* `time_of_day` is in seconds since local midnight, or SICP_UNKNOWN to stop. */
void clocks_tell_time(struct source *clocks, int time_of_day, usec_t now);

#endif
