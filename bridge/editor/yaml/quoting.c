#include "quoting.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

/* Control characters, what YAML takes for a line break or refuses, and the no-break space. */
static bool needs_escape(uint32_t code, enum file_encoding encoding)
{
    return code < ' ' || (code >= 0x7F && code <= 0xA0) || code == 0x2028 || code == 0x2029 ||
           code == 0xFEFF || code == 0xFFFE || code == 0xFFFF || !file_can_encode(encoding, code);
}

static struct file_character first_of(const char *text)
{
    return file_decode(FILE_UTF8, text, strnlen(text, 4));
}

static bool takes_escapes(const char *text, enum file_encoding encoding)
{
    while (*text && !needs_escape(first_of(text).code, encoding)) {
        text += first_of(text).length;
    }
    return *text != '\0';
}

static bool is_keyword(const char *text)
{
    static const char *const keywords[] = {"null", "true", "false", "yes", "no",
                                           "on",   "off",  "y",     "n"};
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (strcasecmp(text, keywords[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* Of all that starts with a digit, these are safe from being read as a number, a time or a date. */
static bool is_duration_or_range(const char *text)
{
    const char *rest = text + strspn(text, DIGITS);
    if (*rest == '-') {
        return rest[1] && !rest[1 + strspn(rest + 1, DIGITS)];
    }
    return *rest && !rest[strspn(rest, "msh")];
}

bool quoting_is_needless(const char *text, bool in_flow, enum file_encoding encoding)
{
    unsigned char first = (unsigned char)*text;
    if (isdigit(first)) {
        return is_duration_or_range(text);
    }
    for (const char *at = text; *at; at++) {
        bool inner = at[1] && (*at == ' ' || (*at == ':' && !in_flow && at[1] != ' '));
        if (!inner && isascii(*at) && !isalnum((unsigned char)*at) && !strchr("-_./()", *at)) {
            return false;
        }
    }
    return (isalpha(first) || first == '/' || !isascii(first)) && !is_keyword(text) &&
           !takes_escapes(text, encoding);
}

void quoting_append(struct text *result, const char *text, char quote, enum file_encoding encoding)
{
    bool single = quote == '\'' && !takes_escapes(text, encoding);
    text_append(result, single ? "'" : "\"");
    for (; *text; text += first_of(text).length) {
        uint32_t code = first_of(text).code;
        if (needs_escape(code, encoding)) {
            text_append(result, code > 0xFFFF ? "\\U%08X" : "\\u%04X", code);
            continue;
        }
        if (strchr(single ? "'" : "\"\\", *text)) {
            text_append(result, single ? "'" : "\\");
        }
        text_append_bytes(result, text, first_of(text).length);
    }
    text_append(result, single ? "'" : "\"");
}
