/* Reading and writing the Set ID of the only display on the cable. */
#ifndef SICP2MQTT_CHAIN_SCAN_SET_ID_H
#define SICP2MQTT_CHAIN_SCAN_SET_ID_H

#include "core/task.h"

/* It hands a display with a new ID to `scan`, as if that had found it. */
struct source *numbering_new(const struct source_context *context, struct source *scan);

/* As chain_set_id() and chain_set_id_progress(). */
void numbering_begin(struct source *numbering, int wanted, void *token);
int numbering_progress(const struct source *numbering);

#endif
