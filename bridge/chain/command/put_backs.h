/* The task that puts back what a blink has left changed. */
#ifndef SICP2MQTT_CHAIN_COMMAND_PUT_BACKS_H
#define SICP2MQTT_CHAIN_COMMAND_PUT_BACKS_H

#include "core/task.h"

enum put_backs_kind {
    PUT_BACKS_WRITES,
    PUT_BACKS_READS,
};

struct task *put_backs_new(const struct task_context *context, const struct task *writes);

/* Whether any put-back is likely to be done within a moment. */
bool put_backs_are_under_way(const struct task *put_backs);

#endif
