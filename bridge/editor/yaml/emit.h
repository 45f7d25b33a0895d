/* Writes new YAML in the style of the file around it. Each function appends to `result`. */
#ifndef SICP2MQTT_EDITOR_YAML_EMIT_H
#define SICP2MQTT_EDITOR_YAML_EMIT_H

#include "config/file.h"
#include "config/node.h"

struct emit_style {
    const char *line_break;
    enum file_encoding encoding;
    bool json;
};

struct emit_context {
    struct emit_style style;
    bool in_flow;
    size_t depth;  /* of the value to be written: a section has 1 */
    size_t indent; /* of the value's key or dash */
};

/* Writes `text` on one line between `quote`s, or between double quotes if it needs escapes. */
void emit_quoted(struct text *result, const char *text, char quote, enum file_encoding encoding);

/* Whether `value` reads best on one line, as scalars and deeply nested flat collections do. */
bool emit_prefers_one_line(const struct node *value, size_t depth);

/* Writes `value` on one line. Text gets `quote`s, or if `quote` is NUL, quotes only if needed. */
void emit_one_line(struct text *result, struct emit_context context, const struct node *value,
                   char quote);

/* Writes the entries of a collection below its key, each after a line break. */
void emit_lines(struct text *result, struct emit_context context, const struct node *value);

/* Writes a key and its value, or a list item if `key` is NULL. The first line is not indented. */
void emit_entry(struct text *result, struct emit_context context, const char *key,
                const struct node *value, bool on_one_line);

#endif
