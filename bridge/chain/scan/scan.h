/* Looking for displays at the IDs that the chain does not know, and adding those that answer. */
#ifndef SICP2MQTT_CHAIN_SCAN_SCAN_H
#define SICP2MQTT_CHAIN_SCAN_SCAN_H

#include "core/task.h"

enum scan_kind {
    SCAN_FOREGROUND, /* one pass, which somebody waits for */
    SCAN_BACKGROUND, /* the endless, slow search for new displays */
};

struct task *scan_new(const struct task_context *context, struct task *identify,
                      struct task *conflict_check);

/* Begins a foreground pass, and has the known displays identified and asked again. */
void scan_begin(struct task *scan, const struct sicp_ids *ids, bool keep_looking, usec_t now);
void scan_stop_background(struct task *scan);

/* As chain_scan_progress(). */
int scan_progress(const struct task *scan);

/* A display has answered at this ID. Adds the display unless it is known, and returns it. */
struct display *scan_add_display(const struct task *scan, int id, usec_t now);

/* Noise has come, which may be a slow display's late reply colliding with another reply. */
void scan_on_noise(struct task *scan, usec_t now);

#endif
