/* Reading and writing the Set ID of the only display on the cable. */
#ifndef SICP2MQTT_CHAIN_SCAN_SET_ID_H
#define SICP2MQTT_CHAIN_SCAN_SET_ID_H

#include "core/task.h"

/* The task hands a display with a new ID to `scan`, as if the scan had found it. */
struct task *set_id_new(const struct task_context *context, struct task *scan);

/* As chain_set_id() and chain_set_id_progress(). */
void set_id_begin(struct task *set_id, int wanted, void *token);
int set_id_progress(const struct task *set_id);

#endif
