/* What ends a write, and what has it tried again. */
#ifndef SICP2MQTT_CHAIN_ATTEMPT_H
#define SICP2MQTT_CHAIN_ATTEMPT_H

#include "queue.h"

struct work attempt_plan(struct source *source, struct display *display, const struct job *job,
                         usec_t now);

/* The write of the display's first job in `queue` has ended. Completes the job, or leaves it. */
void attempt_ended(struct queue *queue, const struct work *work,
                   const struct wire_outcome *outcome);

#endif
