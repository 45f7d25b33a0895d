#include "util/text.h"

#include "util/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static void reserve(struct text *text, size_t extra)
{
    size_t needed = text->length + extra + 1;
    if (!text->data || needed > text->capacity) {
        text->capacity = needed * 2;
        text->data = memory_resize(text->data, text->capacity);
    }
}

void text_append(struct text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    reserve(text, length);
    va_start(arguments, format);
    vsnprintf(text->data + text->length, length + 1, format, arguments);
    va_end(arguments);
    text->length += length;
}

void text_append_bytes(struct text *text, const char *bytes, size_t length)
{
    reserve(text, length);
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void text_append_item(struct text *text, const char *item)
{
    text_append(text, "%s%s", text->length ? ", " : "", item);
}

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

void text_format_list(char *buffer, size_t size, const char *format, va_list arguments)
{
    if ((size_t)vsnprintf(buffer, size, format, arguments) < size || size < 2) {
        return;
    }
    size_t last = size - 2;
    while (last > 0 && is_continuation(buffer[last])) {
        last--;
    }
    if (!text_character_length(buffer + last, size - 1 - last)) {
        buffer[last] = '\0';
    }
}

void text_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(buffer, size, format, arguments);
    va_end(arguments);
}

static uint32_t decode(const char *bytes, size_t length)
{
    uint32_t code = (unsigned char)bytes[0] & (length == 1 ? 0x7FU : 0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        code = code << 6 | ((unsigned char)bytes[i] & 0x3FU);
    }
    return code;
}

size_t text_character_length(const char *bytes, size_t available)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char first = (unsigned char)bytes[0];
    if (first < 0x80) {
        return 1;
    }
    size_t length = 2U + (first >= 0xE0) + (first >= 0xF0);
    if (first < 0xC0 || first > 0xF4 || length > available) {
        return 0;
    }
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(bytes[i])) {
            return 0;
        }
    }
    uint32_t code = decode(bytes, length);
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

uint32_t text_character_code(const char *string)
{
    return decode(string, text_character_length(string, strnlen(string, 4)));
}

bool text_is_utf8(const char *bytes, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t step = text_character_length(bytes + at, length - at);
        if (!step) {
            return false;
        }
        at += step;
    }
    return true;
}

bool text_has_control_character(const char *string)
{
    for (const unsigned char *at = (const unsigned char *)string; *at; at++) {
        if (iscntrl(*at) || (at[0] == 0xC2 && at[1] >= 0x80 && at[1] <= 0x9F)) {
            return true;
        }
    }
    return false;
}

bool text_is_word(const char *string, const char *extra)
{
    for (const char *at = string; *at; at++) {
        if (!isalnum((unsigned char)*at) && !strchr(extra, *at)) {
            return false;
        }
    }
    return *string != '\0';
}

bool text_is_quoted(const char *string)
{
    size_t length = strlen(string);
    return length >= 2 && (*string == '"' || *string == '\'') && string[length - 1] == *string;
}

bool text_is_placeholder(const char *string)
{
    const char *start = strstr(string, "${");
    return start && strchr(start, '}');
}

bool text_equals(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool text_equals_bytes(const char *string, const char *bytes, size_t length)
{
    return length == strlen(string) && memcmp(string, bytes, length) == 0;
}

/* Returns the next byte that counts, in lower case. `previous` is the one returned before. */
static int next_folded(const char **cursor, int previous)
{
    *cursor += strspn(*cursor, " -_");
    unsigned char byte = (unsigned char)*(*cursor)++;
    bool latin1_capital = previous == 0xC3 && byte >= 0x80 && byte <= 0x9E && byte != 0x97;
    return latin1_capital ? byte + 0x20 : tolower(byte);
}

static bool is_small_letter(char byte)
{
    return byte >= 'a' && byte <= 'z';
}

bool text_same_name(const char *a, const char *b)
{
    /* Properties are looked up by name all the time, and most names differ in their first letter.
     */
    if (*a != *b && is_small_letter(*a) && is_small_letter(*b)) {
        return false;
    }
    int previous = 0;
    do {
        int folded = next_folded(&a, previous);
        if (folded != next_folded(&b, previous)) {
            return false;
        }
        previous = folded;
    } while (previous);
    return true;
}

uint64_t text_hash(const char *string)
{
    uint64_t hash = 0xCBF29CE484222325U; /* FNV-1a */
    for (; *string; string++) {
        hash = (hash ^ (unsigned char)*string) * 0x100000001B3U;
    }
    return hash;
}

char *text_trim(char *string)
{
    static const char space[] = " \t\r\n";
    string += strspn(string, space);
    size_t length = strlen(string);
    while (length && strchr(space, string[length - 1])) {
        string[--length] = '\0';
    }
    return string;
}

static size_t space_length(const char *string)
{
    static const char *const spaces[] = {" ", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF"};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        if (strncmp(string, spaces[i], strlen(spaces[i])) == 0) {
            return strlen(spaces[i]);
        }
    }
    return 0;
}

const char *text_skip_spaces(const char *string)
{
    while (space_length(string)) {
        string += space_length(string);
    }
    return string;
}

struct shown_character text_show_character(const char *string)
{
    struct shown_character shown = {.length = text_character_length(string, strnlen(string, 4))};
    if (!shown.length || iscntrl((unsigned char)*string)) {
        shown.length = 1;
        snprintf(shown.text, sizeof shown.text, "\\x%02x", (unsigned char)*string);
    } else {
        memcpy(shown.text, string, shown.length);
    }
    return shown;
}

struct excerpt text_excerpt(const char *string)
{
    struct excerpt excerpt = {{0}};
    size_t used = 0;
    while (*string && used < sizeof excerpt.text - sizeof "\\xNN...") {
        struct shown_character shown = text_show_character(string);
        used = (size_t)(stpcpy(excerpt.text + used, shown.text) - excerpt.text);
        string += shown.length;
    }
    if (*string) {
        memcpy(excerpt.text + used, "...", sizeof "...");
    }
    return excerpt;
}

static bool is_word_character(char character)
{
    return isalnum((unsigned char)character) || character == '_' || character == '-';
}

size_t text_word_length(const char *text)
{
    size_t length = 0;
    while (is_word_character(text[length])) {
        length++;
    }
    return length;
}

bool text_ends_with_word(const char *key, size_t length, const char *word)
{
    size_t size = strlen(word);
    return length >= size && strncasecmp(key + length - size, word, size) == 0 &&
           (length == size || !isalnum((unsigned char)key[length - size - 1]));
}
