/* Planning the probes: the reads that show whether any display is at an unknown ID. */
#ifndef SICP2MQTT_CHAIN_SCAN_PROBES_H
#define SICP2MQTT_CHAIN_SCAN_PROBES_H

#include "core/task.h"
#include "sicp/fingerprint.h"

/* How many probes an ID needs: SICP_PRESENCE_PROBE_COUNT, or one if the chain has one model. */
size_t probes_per_id(const struct task *task);

/* Plans the probe at `position`, which waits only as long as a quick display takes. */
struct work probes_plan(struct task *task, int id, size_t position);
/* The position of the probe that `frame` is. */
size_t probes_position_of(const struct task *task, const struct sicp_frame *frame);

#endif
