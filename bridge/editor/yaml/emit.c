#include "emit.h"

#include "quoting.h"
#include "tree.h"

#include <string.h>

#define FIRST_INLINE_DEPTH 3 /* below a chain or a group */
#define INDENT 2

bool layout_prefers_one_line(const struct node *value, size_t depth)
{
    for (const struct entry *entry = value->first; entry; entry = entry->next) {
        if (entry->value->first || (entry->key && depth < FIRST_INLINE_DEPTH)) {
            return false;
        }
    }
    return true;
}

static void append_text(struct text *result, struct layout layout, const char *text, char quote)
{
    const struct style *style = &layout.style;
    if (!quote && !style->json && quoting_is_needless(text, layout.in_flow, style->encoding)) {
        text_append(result, "%s", text);
    } else {
        quoting_append(result, text, style->json || quote == '"' ? '"' : '\'', style->encoding);
    }
}

static void append_key(struct text *result, struct layout layout, const char *key)
{
    if (strcmp(key, "<<") == 0) {
        text_append(result, "<<");
    } else {
        append_text(result, layout, key, '\0');
    }
    text_append(result, ":");
}

/* A file's own true stays one when it is moved, though the tree has it as text. */
static bool stands_as_it_is(const struct node *value)
{
    return tree_is_literal(value) ||
           (value->line && (strcmp(value->text, "true") == 0 || strcmp(value->text, "false") == 0));
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the value */
void layout_one_line(struct text *result, struct layout layout, const struct node *value,
                     char quote)
{
    if (value->kind == NODE_NULL || stands_as_it_is(value)) {
        text_append(result, "%s", value->kind == NODE_NULL ? "null" : value->text);
        return;
    }
    if (value->kind == NODE_TEXT) {
        append_text(result, layout, value->text, quote);
        return;
    }
    layout.in_flow = true;
    text_append(result, value->kind == NODE_MAP ? "{" : "[");
    for (const struct entry *entry = value->first; entry; entry = entry->next) {
        layout_entry(result, layout, entry->key ? entry->key->text : NULL, entry->value, true);
        text_append(result, "%s", entry->next ? ", " : "");
    }
    text_append(result, value->kind == NODE_MAP ? "}" : "]");
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the value */
static void append_lines(struct text *result, struct layout layout, const struct node *value,
                         bool after_dash)
{
    layout.indent += layout.depth ? INDENT : 0;
    layout.depth++;
    for (const struct entry *entry = value->first; entry; entry = entry->next) {
        if (entry != value->first || !after_dash) {
            text_append(result, "%s%*s", layout.style.line_break, (int)layout.indent, "");
        }
        layout_entry(result, layout, entry->key ? entry->key->text : NULL, entry->value,
                     layout_prefers_one_line(entry->value, layout.depth));
    }
}

void layout_lines(struct text *result, struct layout layout, const struct node *value)
{
    append_lines(result, layout, value, false);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the value */
void layout_entry(struct text *result, struct layout layout, const char *key,
                  const struct node *value, bool on_one_line)
{
    if (key) {
        append_key(result, layout, key);
    } else if (!layout.in_flow) {
        text_append(result, "- ");
    }
    if (on_one_line || layout.in_flow || !value->first) {
        text_append(result, "%s", key ? " " : "");
        layout_one_line(result, layout, value, '\0');
    } else {
        append_lines(result, layout, value, !key);
    }
}
