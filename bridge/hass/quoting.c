#include "quoting.h"

#include "util/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* YAML takes these for line ends, or refuses them. */
static bool is_unprintable(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029 ||
           code == 0xFEFF || code == 0xFFFE || code == 0xFFFF;
}

struct quoted quoting_text(const char *text)
{
    struct text inner = {0};
    for (const char *at = text; *at;) {
        size_t length = text_character_length(at, strlen(at));
        uint32_t code = length ? text_character_code(at) : (unsigned char)*at;
        if (!length || is_unprintable(code)) {
            text_append(&inner, "\\u%04" PRIX32, code);
        } else {
            text_append(&inner, "%s%.*s", strchr("\"\\", *at) ? "\\" : "", (int)length, at);
        }
        at += length ? length : 1;
    }
    struct quoted quoted;
    text_format(quoted.text, sizeof quoted.text, "\"%s\"", inner.data ? inner.data : "");
    free(inner.data);
    return quoted;
}

/* All of Jinja's syntax begins with a brace. */
struct quoted quoting_template(const char *text)
{
    struct text source = {0};
    for (const char *at = text; *at; at++) {
        *at == '{' ? text_append(&source, "{{'{'}}") : text_append_bytes(&source, at, 1);
    }
    struct quoted quoted = quoting_text(source.data ? source.data : "");
    free(source.data);
    return quoted;
}
