/* The reads that nobody asks for, of the displays that are online. agenda.h says what each is
 * worth. */
#ifndef SICP2MQTT_CHAIN_POLL_POLLS_H
#define SICP2MQTT_CHAIN_POLL_POLLS_H

#include "core/task.h"

/* It keeps out of the way of those two sources. */
struct task *polls_new(const struct task_context *context, const struct task *writes,
                       const struct task *identify);

#endif
