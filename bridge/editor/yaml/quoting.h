/* Writing text so that it stays that text, to this parser and to any other. */
#ifndef SICP2MQTT_EDITOR_YAML_QUOTING_H
#define SICP2MQTT_EDITOR_YAML_QUOTING_H

#include "config/file.h"

/* Whether it needs no quotes: neither for its punctuation, nor to tell it from a number or "no". */
bool quoting_is_needless(const char *text, bool in_flow, enum file_encoding encoding);

/* On one line, between `quote`s, or between double ones if it takes escapes. */
void quoting_append(struct text *result, const char *text, char quote, enum file_encoding encoding);

#endif
