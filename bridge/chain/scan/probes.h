/* The reads that show whether any display is at an ID that the lineup lacks. */
#ifndef SICP2MQTT_CHAIN_SCAN_PROBES_H
#define SICP2MQTT_CHAIN_SCAN_PROBES_H

#include "core/task.h"

/* At most PRESENCE_PROBE_COUNT. With a model for the whole chain, one is enough. */
size_t probes_per_id(const struct task *task);

/* One of them, which waits only as long as a quick display takes; and the way back. */
struct work probes_plan(struct task *task, int id, size_t position);
size_t probes_position_of(const struct task *task, const struct sicp_frame *frame);

#endif
