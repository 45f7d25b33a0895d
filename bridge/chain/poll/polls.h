/* The reads that nobody asks for, of the displays that are online. agenda.h says what each is
 * worth. */
#ifndef SICP2MQTT_CHAIN_POLL_POLLS_H
#define SICP2MQTT_CHAIN_POLL_POLLS_H

#include "core/task.h"

/* It keeps out of the way of those two sources. */
struct source *polls_new(const struct source_context *context, const struct source *writes,
                         const struct source *identify);

#endif
