/*
 * Reads YAML events from a text that may be JSON. libyaml takes most JSON, but no surrogate pair,
 * and not every character that a JSON string may hold unescaped. So it is given a copy in which
 * those are YAML escapes, and the events' marks are moved back to their places in the original.
 */
#ifndef SICP2MQTT_CONFIG_YAML_INPUT_H
#define SICP2MQTT_CONFIG_YAML_INPUT_H

#include "util/text.h"

#include <yaml.h>

struct yaml_input {
    yaml_parser_t parser;
    struct text text; /* the copy, which has the same lines as the original */
    struct yaml_input_shift *shifts;
    size_t shift_count;
    size_t shift_capacity;
};

/* `text` is UTF-8, with a NUL after its `length` bytes. `input` must not move until it is closed.
 */
void yaml_input_open(struct yaml_input *input, const char *text, size_t length);
void yaml_input_close(struct yaml_input *input);

/*
 * Replaces `event`, which starts zeroed, by the next one. After a failure, `parser` holds the
 * problem. The caller deletes the last event.
 */
bool yaml_input_next(struct yaml_input *input, yaml_event_t *event);

#endif
