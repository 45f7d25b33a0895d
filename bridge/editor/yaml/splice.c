/* Of several changes to one text, the last is made first, so that the other offsets stay valid. */
#include "splice.h"

#include "lines.h"

#include <stdlib.h>
#include <string.h>

static const char *replace_range(const struct splicer *splicer, const char *text, size_t start,
                                 size_t end, const char *with)
{
    return arena_format(splicer->arena, "%.*s%s%s", (int)start, text, with, text + end);
}

static const char *replace_range_and_free(const struct splicer *splicer, size_t start, size_t end,
                                          struct text *with)
{
    const char *result =
        replace_range(splicer, splicer->text, start, end, with->data ? with->data : "");
    free(with->data);
    return result;
}

static size_t column_of(const char *text, size_t at)
{
    return at - lines_start_of(text, at);
}

static bool begins_line(const char *text, size_t at)
{
    return lines_skip_spaces(text, lines_start_of(text, at)) == at;
}

/* Whether nothing but a comment follows `at` on its line. */
static bool ends_line(const char *text, size_t at)
{
    return strchr("#\r\n", text[lines_skip_spaces(text, at)]) != NULL;
}

/* In a file with mixed line breaks, a new line uses the break of the line above it. */
static const char *line_break_at(const struct splicer *splicer, size_t at)
{
    const char *own = lines_break_of(splicer->text, at);
    return own ? own : splicer->style.line_break;
}

static struct emit_context context_in(const struct splicer *splicer, const struct syntax *parent)
{
    struct emit_context context = {splicer->style, parent->flow, 0,
                                   column_of(splicer->text, parent->body)};
    for (; parent; parent = parent->parent) {
        context.depth++;
    }
    return context;
}

const char *splice_fill_empty(const struct splicer *splicer, const struct syntax *root,
                              const struct node *value)
{
    const char *text =
        root ? replace_range(splicer, splicer->text, root->start, root->end, "") : splicer->text;
    const char *line_break = splicer->style.line_break;
    struct emit_context context = {.style = splicer->style};
    struct text added = {0};
    if (splicer->style.json) {
        text_append(&added, "%s", line_break);
        emit_one_line(&added, context, value, '\0');
    } else {
        emit_lines(&added, context, value);
    }
    size_t needless = column_of(text, strlen(text)) ? 0 : strlen(line_break);
    const char *result =
        arena_format(splicer->arena, "%s%s%s", text, added.data + needless, line_break);
    free(added.data);
    return result;
}

/* Replaces a value in a block map by one of another shape. The comment after the key stays. */
static const char *reshape(const struct splicer *splicer, const struct syntax *old,
                           const struct node *value)
{
    const char *text = splicer->text;
    struct emit_context context = context_in(splicer, old->parent);
    size_t after_colon = lines_skip_blanks(text, old->key->end) + 1;
    size_t end = lines_end_of(text, old->end);
    bool is_below = old->body > lines_end_of(text, after_colon);
    bool on_one_line = emit_prefers_one_line(value, context.depth);
    context.style.line_break = line_break_at(splicer, after_colon);
    struct text beside = {0};
    struct text below = {0};
    text_append(&beside, "%s", on_one_line ? " " : "");
    if (on_one_line) {
        emit_one_line(&beside, context, value, '\0');
    } else {
        emit_lines(&below, context, value);
    }
    text = replace_range_and_free(splicer, is_below ? lines_end_of(text, after_colon) : end, end,
                                  &below);
    text =
        replace_range(splicer, text, after_colon, is_below ? after_colon : old->end, beside.data);
    free(beside.data);
    return text;
}

const char *splice_replace(const struct splicer *splicer, const struct syntax *old,
                           const struct node *value)
{
    bool is_scalar = old->kind == SYNTAX_SCALAR && value->kind == NODE_TEXT;
    if (!is_scalar && old->key && !old->parent->flow && !syntax_lacks_colon(old)) {
        return reshape(splicer, old, value);
    }
    struct text added = {0};
    text_append(&added, "%s%s", syntax_lacks_colon(old) ? ":" : "",
                old->start == old->end ? " " : "");
    emit_one_line(&added, context_in(splicer, old->parent), value,
                  (char)(old->quote == '|' ? '\0' : old->quote));
    return replace_range_and_free(splicer, is_scalar ? old->body : old->start, old->end, &added);
}

/* Comments below an entry belong to it if they are indented further than the entry. */
static size_t end_of_block_entry(const char *text, const struct syntax *value, size_t indent)
{
    size_t end = lines_end_of(text, value->end);
    size_t next = lines_skip_spaces(text, lines_next(text, end));
    while (text[next] == '#' && column_of(text, next) > indent) {
        end = lines_end_of(text, next);
        next = lines_skip_spaces(text, lines_next(text, end));
    }
    return end;
}

static const char *insert_in_block(const struct splicer *splicer, const struct syntax *after,
                                   const char *key, const struct node *value)
{
    struct emit_context context = context_in(splicer, after->parent);
    bool like_its_neighbour = !key && after->kind == SYNTAX_MAP;
    size_t at = end_of_block_entry(splicer->text, after, context.indent);
    context.style.line_break = line_break_at(splicer, at);
    struct text added = {0};
    text_append(&added, "%s%*s", context.style.line_break, (int)context.indent, "");
    emit_entry(&added, context, key, value,
               like_its_neighbour ? after->flow : emit_prefers_one_line(value, context.depth));
    return replace_range_and_free(splicer, at, at, &added);
}

static const char *insert_in_flow(const struct splicer *splicer, const struct syntax *after,
                                  const char *entry)
{
    const char *text = splicer->text;
    /* Right behind a colon, a comma would become a part of the key. */
    const char *comma = after->start == after->end ? " ," : ",";
    size_t behind = lines_skip_spaces(text, after->end);
    bool has_comma = text[behind] == ',';
    bool has_own_line = begins_line(text, after->entry_start) &&
                        ends_line(text, behind + has_comma) &&
                        (has_comma || text[lines_skip_blanks(text, behind)] != ',');
    if (!has_own_line) {
        return replace_range(splicer, text, after->end, after->end,
                             arena_format(splicer->arena, "%s %s", comma, entry));
    }
    size_t end = lines_end_of(text, after->end);
    const char *line =
        arena_format(splicer->arena, "%s%.*s%s%s", line_break_at(splicer, end),
                     (int)column_of(text, after->entry_start),
                     text + lines_start_of(text, after->entry_start), entry, has_comma ? "," : "");
    return replace_range(splicer, replace_range(splicer, text, end, end, line), after->end,
                         after->end, has_comma ? "" : comma);
}

const char *splice_insert(const struct splicer *splicer, const struct syntax *parent,
                          const struct syntax *after, const char *key, const struct node *value)
{
    if (!parent->flow) {
        return insert_in_block(splicer, after, key, value);
    }
    struct text entry = {0};
    emit_entry(&entry, context_in(splicer, parent), key, value, true);
    const char *result = after ? insert_in_flow(splicer, after, entry.data)
                               : replace_range(splicer, splicer->text, parent->body + 1,
                                               parent->body + 1, entry.data);
    free(entry.data);
    return result;
}

/* If the text ends without a line break, so does the result. */
static const char *remove_lines(const struct splicer *splicer, const char *text, size_t first,
                                size_t last)
{
    size_t start = lines_start_of(text, first);
    if (!text[lines_end_of(text, last)]) {
        start -= start && text[start - 1] == '\n';
        start -= start && text[start - 1] == '\r';
    }
    return replace_range(splicer, text, start, lines_next(text, last), "");
}

static const char *remove_from_block(const struct splicer *splicer, const struct syntax *value)
{
    const char *text = splicer->text;
    if (begins_line(text, value->entry_start)) {
        return remove_lines(splicer, text, value->entry_start, value->end);
    }
    /* The key follows a dash. The next key moves up to that dash, unless a comment is between. */
    size_t next = lines_skip_spaces(text, lines_next(text, value->end));
    bool takes_over = value->next && value->next->entry_start == next;
    return replace_range(splicer, text, value->entry_start,
                         takes_over ? next : lines_end_of(text, value->end), "");
}

static const char *remove_flow_entry(const struct splicer *splicer, const char *text, size_t start,
                                     size_t end)
{
    return begins_line(text, start) && ends_line(text, end)
               ? remove_lines(splicer, text, start, end)
               : replace_range(splicer, text, start, end, "");
}

static const char *remove_from_flow(const struct splicer *splicer, const struct syntax *value)
{
    const char *text = splicer->text;
    size_t comma = lines_skip_blanks(text, value->end);
    if (text[comma] == ',' && comma == lines_skip_spaces(text, value->end)) {
        return remove_flow_entry(splicer, text, value->entry_start,
                                 lines_skip_spaces(text, comma + 1));
    }
    if (text[comma] == ',') {
        return remove_flow_entry(splicer, replace_range(splicer, text, comma, comma + 1, ""),
                                 value->entry_start, value->end);
    }
    if (!value->previous) {
        return remove_flow_entry(splicer, text, value->entry_start, value->end);
    }
    comma = lines_skip_blanks(text, value->previous->end);
    if (lines_skip_spaces(text, comma + 1) == value->entry_start) {
        return replace_range(splicer, text, comma, value->end, "");
    }
    return replace_range(splicer, remove_flow_entry(splicer, text, value->entry_start, value->end),
                         comma, comma + 1, "");
}

const char *splice_remove(const struct splicer *splicer, const struct syntax *value)
{
    return value->parent->flow ? remove_from_flow(splicer, value)
                               : remove_from_block(splicer, value);
}

const char *splice_wrap_in_list(const struct splicer *splicer, const struct syntax *map)
{
    const char *text = splicer->text;
    if (map->flow) {
        return replace_range(splicer, replace_range(splicer, text, map->end, map->end, "]"),
                             map->start, map->start, "[");
    }
    /* The dash takes the place of indentation, so that no other line has to move. */
    size_t room = column_of(text, map->body) >= 2 ? 2 : 0;
    return replace_range(splicer, text, map->body - room, map->body, "- ");
}
