/* Commands to one display, and the repairs that make sure that each followed a broadcast. */
#ifndef SICP2MQTT_CHAIN_WRITES_H
#define SICP2MQTT_CHAIN_WRITES_H

#include "source.h"

enum writes_kind {
    WRITES_COMMANDS,
    WRITES_BEFORE_BROADCAST, /* those that were there first, to displays that will answer */
    WRITES_REPAIRS,
};

struct source *writes_new(const struct source_context *context);

void writes_add(struct source *writes, int id, struct chain_write write, void *token, usec_t now);

/* A broadcast of `value` is about to go out. It replaces the display's waiting power command. */
void writes_add_repair(struct source *writes, int id, int value, void *token);

/* Commands that wait for one display, or with ID 0 for any. */
size_t writes_count(const struct source *writes, int id);
size_t writes_count_repairs(const struct source *writes, int id);

/* The value of the last waiting command for `property`, or SICP_UNKNOWN. */
int writes_last_value(const struct source *writes, int id, const struct sicp_property *property);

#endif
