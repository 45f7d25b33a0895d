/* Learning the pause that displays need between a reply and the next request. */
#ifndef SICP2MQTT_CHAIN_POLL_GAP_TUNING_H
#define SICP2MQTT_CHAIN_POLL_GAP_TUNING_H

#include "core/task.h"

/* This task must be the dispatcher's miss observer. It lengthens the frame gap of `wire`. */
struct task *gap_tuning_new(const struct task_context *context, struct wire *wire);

#endif
