#include "emit.h"

#include "tree.h"
#include "util/yaml_quote.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define FIRST_INLINE_DEPTH 3 /* below a chain or a group */
#define INDENT 2
#define DIGITS "0123456789"

/* ---- Quoting ---- */

static bool is_in_windows_1252(uint32_t code)
{
    return file_can_encode(FILE_WINDOWS_1252, code);
}

/* Every other encoding has all of Unicode. */
static yaml_encodable *encodable_in(enum file_encoding encoding)
{
    return encoding == FILE_WINDOWS_1252 ? is_in_windows_1252 : NULL;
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

/* Of texts that start with a digit, only the likes of 2s and 1-4 are no number, time or date. */
static bool is_duration_or_range(const char *text)
{
    const char *rest = text + strspn(text, DIGITS);
    if (*rest == '-') {
        return rest[1] && !rest[1 + strspn(rest + 1, DIGITS)];
    }
    return *rest && !rest[strspn(rest, "msh")];
}

/* Whether every YAML parser reads unquoted `text` as that text, and not as a number or "no". */
static bool needs_no_quotes(const char *text, bool in_flow, enum file_encoding encoding)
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
           !yaml_needs_escapes(text, encodable_in(encoding));
}

void emit_quoted(struct text *result, const char *text, char quote, enum file_encoding encoding)
{
    yaml_append_quoted(result, text, quote, encodable_in(encoding));
}

/* ---- Layout ---- */

bool emit_prefers_one_line(const struct node *value, size_t depth)
{
    for (const struct entry *entry = value->first; entry; entry = entry->next) {
        if (entry->value->first || (entry->key && depth < FIRST_INLINE_DEPTH)) {
            return false;
        }
    }
    return true;
}

static void append_text(struct text *result, struct emit_context context, const char *text,
                        char quote)
{
    const struct emit_style *style = &context.style;
    if (style->json) {
        yaml_append_json_string(result, text, encodable_in(style->encoding));
    } else if (!quote && needs_no_quotes(text, context.in_flow, style->encoding)) {
        text_append(result, "%s", text);
    } else {
        emit_quoted(result, text, quote == '"' ? '"' : '\'', style->encoding);
    }
}

static void append_key(struct text *result, struct emit_context context, const char *key)
{
    if (strcmp(key, "<<") == 0) {
        text_append(result, "<<");
    } else {
        append_text(result, context, key, '\0');
    }
    text_append(result, ":");
}

/* A true or false from the file stays unquoted when it moves, though the tree holds it as text. */
static bool is_verbatim(const struct node *value)
{
    return tree_is_literal(value) ||
           (value->line && (strcmp(value->text, "true") == 0 || strcmp(value->text, "false") == 0));
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the value */
void emit_one_line(struct text *result, struct emit_context context, const struct node *value,
                   char quote)
{
    if (value->kind == NODE_NULL || is_verbatim(value)) {
        text_append(result, "%s", value->kind == NODE_NULL ? "null" : value->text);
        return;
    }
    if (value->kind == NODE_TEXT) {
        append_text(result, context, value->text, quote);
        return;
    }
    context.in_flow = true;
    text_append(result, value->kind == NODE_MAP ? "{" : "[");
    for (const struct entry *entry = value->first; entry; entry = entry->next) {
        emit_entry(result, context, entry->key ? entry->key->text : NULL, entry->value, true);
        text_append(result, "%s", entry->next ? ", " : "");
    }
    text_append(result, value->kind == NODE_MAP ? "}" : "]");
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the value */
static void append_lines(struct text *result, struct emit_context context, const struct node *value,
                         bool after_dash)
{
    context.indent += context.depth ? INDENT : 0;
    context.depth++;
    for (const struct entry *entry = value->first; entry; entry = entry->next) {
        if (entry != value->first || !after_dash) {
            text_append(result, "%s%*s", context.style.line_break, (int)context.indent, "");
        }
        emit_entry(result, context, entry->key ? entry->key->text : NULL, entry->value,
                   emit_prefers_one_line(entry->value, context.depth));
    }
}

void emit_lines(struct text *result, struct emit_context context, const struct node *value)
{
    append_lines(result, context, value, false);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the value */
void emit_entry(struct text *result, struct emit_context context, const char *key,
                const struct node *value, bool on_one_line)
{
    if (key) {
        append_key(result, context, key);
    } else if (!context.in_flow) {
        text_append(result, "- ");
    }
    if (on_one_line || context.in_flow || !value->first) {
        text_append(result, "%s", key ? " " : "");
        emit_one_line(result, context, value, '\0');
    } else {
        append_lines(result, context, value, !key);
    }
}
