/* Explains common mistakes in writing YAML, each with its place and its cure. */
#ifndef SICP2MQTT_CONFIG_YAML_HINTS_H
#define SICP2MQTT_CONFIG_YAML_HINTS_H

#include "config/node.h"
#include "config/yaml_input.h"

/* Returns a node that holds only a place, for node_fail(). */
struct node yaml_hints_place(const char *path, yaml_mark_t mark);

/* Fails on a no-break space after a colon or as indentation, where it would silently make other
 * keys and values of a line. `text` is UTF-8. */
bool yaml_hints_check_spaces(const char *path, const struct text *text, struct error *error);

/*
 * A line that is indented too far, and lacks its ": ", becomes part of the value above it. Returns
 * the first value that seems to have taken in a password so, or NULL. `tree` may be NULL.
 */
const struct node *yaml_hints_find_run_on(const struct node *tree);

/* The format of the message about such a value. Its argument is the value's last line. */
#define YAML_HINTS_RUN_ON                                                                          \
    "this value runs on into line %zu, and seems to hold a password; indent each key like its "    \
    "neighbours, and write \"key: value\" with the space"

/* Sets `error` to why `input` has failed, and returns false. */
bool yaml_hints_explain(const struct yaml_input *input, const char *path, struct error *error);

#endif
