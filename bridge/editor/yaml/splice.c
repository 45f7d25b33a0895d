/* Where there are several cuts, the last in the text is made first, so that positions stay true. */
#include "splice.h"

#include <stdlib.h>
#include <string.h>

static const char *cut(const struct splicer *splicer, const char *text, size_t start, size_t end,
                       const char *with)
{
    return arena_format(splicer->arena, "%.*s%s%s", (int)start, text, with, text + end);
}

static const char *cut_and_free(const struct splicer *splicer, size_t start, size_t end,
                                struct text *with)
{
    const char *result = cut(splicer, splicer->text, start, end, with->data ? with->data : "");
    free(with->data);
    return result;
}

static size_t column_of(const char *text, size_t at)
{
    return at - sheet_line_start(text, at);
}

static size_t skip_spaces(const char *text, size_t at)
{
    return at + strspn(text + at, " \t");
}

static bool begins_line(const char *text, size_t at)
{
    return skip_spaces(text, sheet_line_start(text, at)) == at;
}

/* Whether at most a comment follows. */
static bool ends_line(const char *text, size_t at)
{
    return strchr("#\r\n", text[skip_spaces(text, at)]) != NULL;
}

/* In a file with mixed line breaks, a new line leaves the one above it with its own. */
static const char *line_break_at(const struct splicer *splicer, size_t at)
{
    const char *own = sheet_line_break(splicer->text, at);
    return own ? own : splicer->style.line_break;
}

static struct layout layout_in(const struct splicer *splicer, const struct outline *parent)
{
    struct layout layout = {splicer->style, parent->flow, 0,
                            column_of(splicer->text, parent->body)};
    for (; parent; parent = parent->parent) {
        layout.depth++;
    }
    return layout;
}

const char *splice_start(const struct splicer *splicer, const struct outline *root,
                         const struct node *value)
{
    const char *text =
        root ? cut(splicer, splicer->text, root->start, root->end, "") : splicer->text;
    const char *line_break = splicer->style.line_break;
    struct layout layout = {.style = splicer->style};
    struct text added = {0};
    if (splicer->style.json) {
        text_append(&added, "%s", line_break);
        layout_one_line(&added, layout, value, '\0');
    } else {
        layout_lines(&added, layout, value);
    }
    size_t needless = column_of(text, strlen(text)) ? 0 : strlen(line_break);
    const char *result =
        arena_format(splicer->arena, "%s%s%s", text, added.data + needless, line_break);
    free(added.data);
    return result;
}

/* For a value in a block map that is to change its shape. The comment behind the key stays. */
static const char *reshape(const struct splicer *splicer, const struct outline *old,
                           const struct node *value)
{
    const char *text = splicer->text;
    struct layout layout = layout_in(splicer, old->parent);
    size_t after_colon = sheet_skip_blanks(text, old->key->end) + 1;
    size_t end = sheet_line_end(text, old->end);
    bool is_below = old->body > sheet_line_end(text, after_colon);
    bool on_one_line = layout_prefers_one_line(value, layout.depth);
    layout.style.line_break = line_break_at(splicer, after_colon);
    struct text beside = {0};
    struct text below = {0};
    text_append(&beside, "%s", on_one_line ? " " : "");
    if (on_one_line) {
        layout_one_line(&beside, layout, value, '\0');
    } else {
        layout_lines(&below, layout, value);
    }
    text = cut_and_free(splicer, is_below ? sheet_line_end(text, after_colon) : end, end, &below);
    text = cut(splicer, text, after_colon, is_below ? after_colon : old->end, beside.data);
    free(beside.data);
    return text;
}

const char *splice_replace(const struct splicer *splicer, const struct outline *old,
                           const struct node *value)
{
    bool is_scalar = old->kind == OUTLINE_SCALAR && value->kind == NODE_TEXT;
    if (!is_scalar && old->key && !old->parent->flow && !sheet_lacks_colon(old)) {
        return reshape(splicer, old, value);
    }
    struct text added = {0};
    text_append(&added, "%s%s", sheet_lacks_colon(old) ? ":" : "",
                old->start == old->end ? " " : "");
    layout_one_line(&added, layout_in(splicer, old->parent), value,
                    (char)(old->quote == '|' ? '\0' : old->quote));
    return cut_and_free(splicer, is_scalar ? old->body : old->start, old->end, &added);
}

/* Comments below an entry that are indented further than it are a part of it. */
static size_t end_of_block_entry(const char *text, const struct outline *value, size_t indent)
{
    size_t end = sheet_line_end(text, value->end);
    size_t next = skip_spaces(text, sheet_next_line(text, end));
    while (text[next] == '#' && column_of(text, next) > indent) {
        end = sheet_line_end(text, next);
        next = skip_spaces(text, sheet_next_line(text, end));
    }
    return end;
}

static const char *insert_in_block(const struct splicer *splicer, const struct outline *after,
                                   const char *key, const struct node *value)
{
    struct layout layout = layout_in(splicer, after->parent);
    bool like_its_neighbour = !key && after->kind == OUTLINE_MAP;
    size_t at = end_of_block_entry(splicer->text, after, layout.indent);
    layout.style.line_break = line_break_at(splicer, at);
    struct text added = {0};
    text_append(&added, "%s%*s", layout.style.line_break, (int)layout.indent, "");
    layout_entry(&added, layout, key, value,
                 like_its_neighbour ? after->flow : layout_prefers_one_line(value, layout.depth));
    return cut_and_free(splicer, at, at, &added);
}

static const char *insert_in_flow(const struct splicer *splicer, const struct outline *after,
                                  const char *entry)
{
    const char *text = splicer->text;
    /* Right behind a colon, a comma would become a part of the key. */
    const char *comma = after->start == after->end ? " ," : ",";
    size_t behind = skip_spaces(text, after->end);
    bool has_comma = text[behind] == ',';
    bool has_own_line = begins_line(text, after->lead) && ends_line(text, behind + has_comma) &&
                        (has_comma || text[sheet_skip_blanks(text, behind)] != ',');
    if (!has_own_line) {
        return cut(splicer, text, after->end, after->end,
                   arena_format(splicer->arena, "%s %s", comma, entry));
    }
    size_t end = sheet_line_end(text, after->end);
    const char *line =
        arena_format(splicer->arena, "%s%.*s%s%s", line_break_at(splicer, end),
                     (int)column_of(text, after->lead), text + sheet_line_start(text, after->lead),
                     entry, has_comma ? "," : "");
    return cut(splicer, cut(splicer, text, end, end, line), after->end, after->end,
               has_comma ? "" : comma);
}

const char *splice_insert(const struct splicer *splicer, const struct outline *parent,
                          const struct outline *after, const char *key, const struct node *value)
{
    if (!parent->flow) {
        return insert_in_block(splicer, after, key, value);
    }
    struct text entry = {0};
    layout_entry(&entry, layout_in(splicer, parent), key, value, true);
    const char *result =
        after ? insert_in_flow(splicer, after, entry.data)
              : cut(splicer, splicer->text, parent->body + 1, parent->body + 1, entry.data);
    free(entry.data);
    return result;
}

/* A text that ends without a line break goes on doing so. */
static const char *cut_lines(const struct splicer *splicer, const char *text, size_t first,
                             size_t last)
{
    size_t start = sheet_line_start(text, first);
    if (!text[sheet_line_end(text, last)]) {
        start -= start && text[start - 1] == '\n';
        start -= start && text[start - 1] == '\r';
    }
    return cut(splicer, text, start, sheet_next_line(text, last), "");
}

static const char *remove_from_block(const struct splicer *splicer, const struct outline *value)
{
    const char *text = splicer->text;
    if (begins_line(text, value->lead)) {
        return cut_lines(splicer, text, value->lead, value->end);
    }
    /* It shares its line with a dash, which the next key takes over unless a comment is between. */
    size_t next = skip_spaces(text, sheet_next_line(text, value->end));
    bool takes_over = value->next && value->next->lead == next;
    return cut(splicer, text, value->lead, takes_over ? next : sheet_line_end(text, value->end),
               "");
}

static const char *cut_flow_entry(const struct splicer *splicer, const char *text, size_t start,
                                  size_t end)
{
    return begins_line(text, start) && ends_line(text, end) ? cut_lines(splicer, text, start, end)
                                                            : cut(splicer, text, start, end, "");
}

static const char *remove_from_flow(const struct splicer *splicer, const struct outline *value)
{
    const char *text = splicer->text;
    size_t comma = sheet_skip_blanks(text, value->end);
    if (text[comma] == ',' && comma == skip_spaces(text, value->end)) {
        return cut_flow_entry(splicer, text, value->lead, skip_spaces(text, comma + 1));
    }
    if (text[comma] == ',') {
        return cut_flow_entry(splicer, cut(splicer, text, comma, comma + 1, ""), value->lead,
                              value->end);
    }
    if (!value->previous) {
        return cut_flow_entry(splicer, text, value->lead, value->end);
    }
    comma = sheet_skip_blanks(text, value->previous->end);
    if (skip_spaces(text, comma + 1) == value->lead) {
        return cut(splicer, text, comma, value->end, "");
    }
    return cut(splicer, cut_flow_entry(splicer, text, value->lead, value->end), comma, comma + 1,
               "");
}

const char *splice_remove(const struct splicer *splicer, const struct outline *value)
{
    return value->parent->flow ? remove_from_flow(splicer, value)
                               : remove_from_block(splicer, value);
}

const char *splice_wrap(const struct splicer *splicer, const struct outline *map)
{
    const char *text = splicer->text;
    if (map->flow) {
        return cut(splicer, cut(splicer, text, map->end, map->end, "]"), map->start, map->start,
                   "[");
    }
    /* The dash takes the place of indentation, so that no other line has to move. */
    size_t room = column_of(text, map->body) >= 2 ? 2 : 0;
    return cut(splicer, text, map->body - room, map->body, "- ");
}
