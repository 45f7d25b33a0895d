/* Polling the displays that are not online, to learn whether they are there. */
#ifndef SICP2MQTT_CHAIN_POLL_OFFLINE_POLL_H
#define SICP2MQTT_CHAIN_POLL_OFFLINE_POLL_H

#include "core/task.h"

enum presence_poll_kind {
    PRESENCE_POLL_FIRST,   /* after start, or after the port's return */
    PRESENCE_POLL_OFFLINE, /* for displays that have gone silent */
};

/* The task skips displays that `writes` is reading, and hands answered probes to `identify`. */
struct task *presence_poll_new(const struct task_context *context, const struct task *writes,
                               struct task *identify);

#endif
