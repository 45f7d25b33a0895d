/* Looking for displays at the IDs that the lineup lacks, and adding those that answer. */
#ifndef SICP2MQTT_CHAIN_SCAN_SCAN_H
#define SICP2MQTT_CHAIN_SCAN_SCAN_H

#include "core/task.h"

enum scan_kind {
    SCAN_ROUND, /* one pass, which somebody waits for */
    SCAN_SWEEP, /* the endless, slow search for newcomers */
};

struct source *scan_new(const struct source_context *context, struct source *identify,
                        struct source *inquest);

/* Begins a round, and has the displays that are known looked at afresh. */
void scan_begin(struct source *scan, const struct sicp_ids *ids, bool keep_looking, usec_t now);
void scan_stop_sweeping(struct source *scan);

/* As chain_scan_progress(). */
int scan_progress(const struct source *scan);

/* A display has answered at this ID. Adds it, unless the lineup has it. */
struct display *scan_welcome(const struct source *scan, int id, usec_t now);

/* Noise may be the late reply of a slow display, run over by another's. */
void scan_heard_noise(struct source *scan, usec_t now);

#endif
