/* Building and comparing UTF-8 strings. */
#ifndef SICP2MQTT_UTIL_TEXT_H
#define SICP2MQTT_UTIL_TEXT_H

#include "util/common.h"

#include <stdarg.h>

/* A growing string. Starts zeroed; the owner calls free() on `data`, which is NULL until used. */
struct text {
    char *data;
    size_t length;
    size_t capacity;
};

void text_append(struct text *text, const char *format, ...) PRINTF_LIKE(2);
void text_append_bytes(struct text *text, const char *bytes, size_t length);

/* Appends `item` to a list with commas. */
void text_append_item(struct text *text, const char *item);

/* Formats into a fixed buffer. What does not fit is cut off between two characters. */
void text_format(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);
void text_format_list(char *buffer, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* The length of the well-formed UTF-8 character at `bytes`, or 0 if there is none. */
size_t text_character_length(const char *bytes, size_t available);

/* The code point of the first character of `string`, which must be well-formed. */
uint32_t text_character_code(const char *string);
bool text_is_utf8(const char *bytes, size_t length);
bool text_has_control_character(const char *string);

/* Whether `string` is not empty and holds only ASCII letters, digits and characters of `extra`. */
bool text_is_word(const char *string, const char *extra);

/* Whether `string` starts and ends with the same kind of quote. */
bool text_is_quoted(const char *string);

/* Whether `string` holds a ${NAME}, which a shell or Compose would have replaced. */
bool text_is_placeholder(const char *string);

/* In text_equals(), either string may be NULL, which equals only NULL. */
bool text_equals(const char *a, const char *b);
bool text_equals_bytes(const char *string, const char *bytes, size_t length);

/* Compares as a person would: letter case (Latin-1's too), spaces, '-' and '_' do not count. */
bool text_same_name(const char *a, const char *b);

/* A hash to tell strings apart without keeping them. It must not change: derived names hold it. */
uint64_t text_hash(const char *string);

/* Cuts white space off both ends, in place, and returns the new start. */
char *text_trim(char *string);

/* What follows any spaces at the start, among them the no-break ones that formatters put in. */
const char *text_skip_spaces(const char *string);

/* The first character of a non-empty string: as it is, or as \xNN if it cannot be shown. */
struct shown_character {
    char text[sizeof "\\xNN"];
    size_t length; /* in the string */
};
struct shown_character text_show_character(const char *string);

/* The start of somebody's input, made safe to quote in a message. */
struct excerpt {
    char text[64];
};
struct excerpt text_excerpt(const char *string);

/* The number of letters, digits, "_" and "-" with which `text` starts. */
size_t text_word_length(const char *text);

/* Whether `word` is the whole of `key` or its last part, in any letter case. For example,
 * SICP2MQTT_MQTT_PASSWORD ends with the word "password". */
bool text_ends_with_word(const char *key, size_t length, const char *word);

#endif
