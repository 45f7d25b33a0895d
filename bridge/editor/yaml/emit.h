/* New YAML, written as the file around it is. */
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
    size_t indent; /* of its key or dash */
};

/* On one line, between `quote`s, or between double ones if it takes escapes. */
void emit_quoted(struct text *result, const char *text, char quote, enum file_encoding encoding);

/* Whether it looks best on one line, as values and small collections deep down do. */
bool emit_prefers_one_line(const struct node *value, size_t depth);

/* Text gets `quote`s, or if that is NUL, only those that it needs. */
void emit_one_line(struct text *result, struct emit_context context, const struct node *value,
                   char quote);

/* The entries of a collection below its key, each after a line break. */
void emit_lines(struct text *result, struct emit_context context, const struct node *value);

/* A key and its value, or with no `key` an item. Its first line is not indented. */
void emit_entry(struct text *result, struct emit_context context, const char *key,
                const struct node *value, bool on_one_line);

#endif
