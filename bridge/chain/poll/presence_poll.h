/* Calls to the displays that are not online, to learn whether they are there. */
#ifndef SICP2MQTT_CHAIN_POLL_PRESENCE_POLL_H
#define SICP2MQTT_CHAIN_POLL_PRESENCE_POLL_H

#include "core/task.h"

enum calls_kind {
    CALLS_FIRST,   /* after start, or after the port's return */
    CALLS_OFFLINE, /* to displays that have gone silent */
};

/* It keeps out of the way of `writes`, and tells `identify` what it hears. */
struct source *calls_new(const struct source_context *context, const struct source *writes,
                         struct source *identify);

#endif
