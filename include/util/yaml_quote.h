/* Writes UTF-8 text as a quoted YAML scalar that every parser reads back as the same text. */
#ifndef SICP2MQTT_UTIL_YAML_QUOTE_H
#define SICP2MQTT_UTIL_YAML_QUOTE_H

#include "util/text.h"

/* Whether the file's encoding has the character `code`. NULL stands for all of Unicode. */
typedef bool yaml_encodable(uint32_t code);

/* Whether `text` has a character that must be written as an escape, which takes double quotes. */
bool yaml_needs_escapes(const char *text, yaml_encodable *encodable);

/* Appends `text` on one line: in single quotes if `quote` is one and no escape is needed, and else
 * in double quotes. A byte that is not UTF-8 is escaped as the Latin-1 character of its value. */
void yaml_append_quoted(struct text *result, const char *text, char quote,
                        yaml_encodable *encodable);

/* The same for a file that is JSON. It may write a surrogate pair, which not all YAML parsers take.
 */
void yaml_append_json_string(struct text *result, const char *text, yaml_encodable *encodable);

/* Returns `text` in double quotes. The result has room for 255 bytes, even if each is escaped. */
struct yaml_quoted {
    char text[2048];
};
struct yaml_quoted yaml_quote(const char *text);

#endif
