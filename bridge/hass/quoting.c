#include "quoting.h"

#include "util/yaml_quote.h"

#include <stdlib.h>

struct quoted quoting_text(const char *text)
{
    struct text scalar = {0};
    yaml_append_quoted(&scalar, text, '"', NULL);
    struct quoted quoted;
    text_format(quoted.text, sizeof quoted.text, "%s", scalar.data);
    free(scalar.data);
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
