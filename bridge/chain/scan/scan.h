/* Looking for displays at the IDs that the lineup lacks, and adding those that answer. */
#ifndef SICP2MQTT_CHAIN_SCAN_SCAN_H
#define SICP2MQTT_CHAIN_SCAN_SCAN_H

#include "core/task.h"

enum scan_kind {
    SCAN_FOREGROUND, /* one pass, which somebody waits for */
    SCAN_BACKGROUND, /* the endless, slow search for newcomers */
};

struct task *scan_new(const struct task_context *context, struct task *identify,
                      struct task *conflict_check);

/* Begins a round, and has the displays that are known looked at afresh. */
void scan_begin(struct task *scan, const struct sicp_ids *ids, bool keep_looking, usec_t now);
void scan_stop_background(struct task *scan);

/* As chain_scan_progress(). */
int scan_progress(const struct task *scan);

/* A display has answered at this ID. Adds it, unless the lineup has it. */
struct display *scan_add_display(const struct task *scan, int id, usec_t now);

/* Noise may be the late reply of a slow display, run over by another's. */
void scan_on_noise(struct task *scan, usec_t now);

#endif
