/* Polling the displays that are not online, to learn whether they are there. */
#ifndef SICP2MQTT_CHAIN_POLL_OFFLINE_POLL_H
#define SICP2MQTT_CHAIN_POLL_OFFLINE_POLL_H

#include "core/task.h"

enum offline_poll_kind {
    OFFLINE_POLL_FIRST, /* after start, or after the port's return */
    OFFLINE_POLL_RETRY, /* for displays that have gone silent */
};

/* The task skips displays that `writes` is reading, and hands answered probes to `identify`. */
struct task *offline_poll_new(const struct task_context *context, const struct task *writes,
                              struct task *identify);

#endif
