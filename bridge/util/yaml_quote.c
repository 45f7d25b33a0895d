#include "util/yaml_quote.h"

#include <stdlib.h>
#include <string.h>

struct yaml_character {
    uint32_t code;
    size_t length;
    bool needs_escape;
};

/* Control characters, what YAML takes for a line break or refuses, and the no-break space. */
static bool is_unprintable(uint32_t code)
{
    return code < ' ' || (code >= 0x7F && code <= 0xA0) || code == 0x2028 || code == 0x2029 ||
           code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

static struct yaml_character first_character(const char *text, yaml_encodable *encodable)
{
    size_t length = text_character_length(text, strnlen(text, 4));
    if (!length) {
        return (struct yaml_character){(unsigned char)*text, 1, true};
    }
    uint32_t code = text_character_code(text);
    bool needs_escape = is_unprintable(code) || (encodable && !encodable(code));
    return (struct yaml_character){code, length, needs_escape};
}

bool yaml_needs_escapes(const char *text, yaml_encodable *encodable)
{
    while (*text) {
        struct yaml_character character = first_character(text, encodable);
        if (character.needs_escape) {
            return true;
        }
        text += character.length;
    }
    return false;
}

static void append_escape(struct text *result, uint32_t code, bool as_json)
{
    if (code <= 0xFFFF) {
        text_append(result, "\\u%04X", code);
    } else if (as_json) {
        text_append(result, "\\u%04X\\u%04X", 0xD800 + ((code - 0x10000) >> 10),
                    0xDC00 + (code & 0x3FF));
    } else {
        text_append(result, "\\U%08X", code);
    }
}

static void append_quoted(struct text *result, const char *text, bool single, bool as_json,
                          yaml_encodable *encodable)
{
    text_append(result, single ? "'" : "\"");
    while (*text) {
        struct yaml_character character = first_character(text, encodable);
        if (character.needs_escape) {
            append_escape(result, character.code, as_json);
        } else {
            if (strchr(single ? "'" : "\"\\", *text)) {
                text_append(result, single ? "'" : "\\");
            }
            text_append_bytes(result, text, character.length);
        }
        text += character.length;
    }
    text_append(result, single ? "'" : "\"");
}

void yaml_append_quoted(struct text *result, const char *text, char quote,
                        yaml_encodable *encodable)
{
    bool single = quote == '\'' && !yaml_needs_escapes(text, encodable);
    append_quoted(result, text, single, false, encodable);
}

void yaml_append_json_string(struct text *result, const char *text, yaml_encodable *encodable)
{
    append_quoted(result, text, false, true, encodable);
}

struct yaml_quoted yaml_quote(const char *text)
{
    struct text scalar = {0};
    struct yaml_quoted quoted;
    yaml_append_quoted(&scalar, text, '"', NULL);
    text_format(quoted.text, sizeof quoted.text, "%s", scalar.data);
    free(scalar.data);
    return quoted;
}
