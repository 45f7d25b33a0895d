#include "source_map.h"

#include "config/document.h"
#include "util/text.h"

#include <string.h>
#include <yaml.h>

struct anchor {
    const struct anchor *earlier;
    const char *name;
    const struct outline *outline;
};

/* The text has passed document_parse(), so nothing here can fail, and its depth is bounded. */
struct builder {
    yaml_parser_t parser;
    yaml_event_t event;
    struct arena *arena;
    const char *text;
    const struct anchor *anchors;
    size_t characters; /* before `offset`: libyaml counts those, and not bytes */
    size_t offset;
};

size_t sheet_line_start(const char *text, size_t at)
{
    while (at && !strchr("\r\n", text[at - 1])) {
        at--;
    }
    return at;
}

size_t sheet_line_end(const char *text, size_t at)
{
    return at + strcspn(text + at, "\r\n");
}

size_t sheet_next_line(const char *text, size_t at)
{
    at = sheet_line_end(text, at);
    at += text[at] == '\r';
    return at + (text[at] == '\n');
}

const char *sheet_line_break(const char *text, size_t at)
{
    const char *end = text + sheet_line_end(text, at);
    if (*end == '\r') {
        return end[1] == '\n' ? "\r\n" : "\r";
    }
    return *end ? "\n" : NULL;
}

size_t sheet_skip_blanks(const char *text, size_t at)
{
    at += strspn(text + at, " \t\r\n");
    while (text[at] == '#') {
        at = sheet_line_end(text, at);
        at += strspn(text + at, " \t\r\n");
    }
    return at;
}

static bool is_continuation(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static size_t offset_of(struct builder *builder, yaml_mark_t mark)
{
    for (; builder->characters < mark.index && builder->text[builder->offset];
         builder->characters++) {
        while (is_continuation(builder->text[++builder->offset])) {
        }
    }
    for (; builder->characters > mark.index; builder->characters--) {
        while (is_continuation(builder->text[--builder->offset])) {
        }
    }
    return builder->offset;
}

static bool advance(struct builder *builder)
{
    yaml_event_delete(&builder->event);
    yaml_parser_parse(&builder->parser, &builder->event);
    yaml_event_type_t type = builder->event.type;
    return type != YAML_NO_EVENT && type != YAML_MAPPING_END_EVENT &&
           type != YAML_SEQUENCE_END_EVENT && type != YAML_STREAM_END_EVENT;
}

/* Moves `body` past the anchor and the tag, and returns a copy of the anchor's name. */
static const char *take_properties(struct builder *builder, struct outline *outline,
                                   const yaml_char_t *anchor, const yaml_char_t *tag)
{
    const char *text = builder->text;
    for (int left = (anchor != NULL) + (tag != NULL); left > 0; left--) {
        size_t length = anchor && text[outline->body] == '&'
                            ? 1 + strlen((const char *)anchor)
                            : strcspn(text + outline->body, " \t\r\n");
        outline->body = sheet_skip_blanks(text, outline->body + length);
    }
    return anchor ? arena_copy_string(builder->arena, (const char *)anchor) : NULL;
}

static void take_alias(const struct builder *builder, struct outline *alias)
{
    const struct anchor *anchor = builder->anchors;
    while (anchor && strcmp(anchor->name, (const char *)builder->event.data.alias.anchor) != 0) {
        anchor = anchor->earlier;
    }
    alias->kind = OUTLINE_ALIAS;
    alias->target = anchor ? anchor->outline : alias;
}

static const char *take_scalar(struct builder *builder, struct outline *scalar)
{
    static const char quotes[] = {[YAML_SINGLE_QUOTED_SCALAR_STYLE] = '\'',
                                  [YAML_DOUBLE_QUOTED_SCALAR_STYLE] = '"',
                                  [YAML_LITERAL_SCALAR_STYLE] = '|',
                                  [YAML_FOLDED_SCALAR_STYLE] = '|'};
    const yaml_event_t *event = &builder->event;
    const char *anchor =
        take_properties(builder, scalar, event->data.scalar.anchor, event->data.scalar.tag);
    scalar->text = arena_copy_string(builder->arena, (const char *)event->data.scalar.value);
    scalar->quote = quotes[event->data.scalar.style];
    scalar->body = scalar->body < scalar->end ? scalar->body : scalar->end;
    while (scalar->end > scalar->body && strchr(" \t\r\n", builder->text[scalar->end - 1])) {
        scalar->end--;
    }
    return anchor;
}

/* libyaml puts a value that is left out wherever the next token is; here it follows its colon. */
static void attach_key(const char *text, struct outline *value, const struct outline *key)
{
    value->key = key;
    value->lead = key->start;
    if (value->start == value->end) {
        size_t colon = sheet_skip_blanks(text, key->end);
        value->start = value->body = value->end = text[colon] == ':' ? colon + 1 : key->end;
    }
}

static struct outline *build(struct builder *builder, const struct outline *parent);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void take_entries(struct builder *builder, struct outline *parent)
{
    struct outline *last = NULL;
    while (advance(builder)) {
        struct outline *value = build(builder, parent);
        if (parent->kind == OUTLINE_MAP) {
            const struct outline *key = value;
            advance(builder);
            value = build(builder, parent);
            attach_key(builder->text, value, key);
        } else if (!parent->flow) {
            value->lead = sheet_skip_blanks(builder->text, last ? last->end : parent->body);
        }
        value->previous = last;
        *(last ? &last->next : &parent->first) = value;
        parent->last = last = value;
    }
    size_t closing = offset_of(builder, builder->event.start_mark);
    size_t end = offset_of(builder, builder->event.end_mark);
    parent->end = last && (!parent->flow || closing == end) ? last->end : end;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static struct outline *build(struct builder *builder, const struct outline *parent)
{
    const yaml_event_t *event = &builder->event;
    struct outline *outline = arena_new(builder->arena, 1, sizeof *outline);
    *outline = (struct outline){.line = event->start_mark.line + 1,
                                .column = event->start_mark.column + 1,
                                .text = "",
                                .target = outline,
                                .parent = parent};
    outline->lead = outline->start = outline->body = offset_of(builder, event->start_mark);
    outline->end = offset_of(builder, event->end_mark);
    const char *anchor = NULL;
    if (event->type == YAML_ALIAS_EVENT) {
        take_alias(builder, outline);
    } else if (event->type == YAML_SCALAR_EVENT) {
        anchor = take_scalar(builder, outline);
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        outline->kind = OUTLINE_MAP;
        outline->flow = event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        anchor = take_properties(builder, outline, event->data.mapping_start.anchor,
                                 event->data.mapping_start.tag);
        take_entries(builder, outline);
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        outline->kind = OUTLINE_LIST;
        outline->flow = event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
        anchor = take_properties(builder, outline, event->data.sequence_start.anchor,
                                 event->data.sequence_start.tag);
        take_entries(builder, outline);
    }
    if (anchor) {
        struct anchor *added = arena_new(builder->arena, 1, sizeof *added);
        *added = (struct anchor){builder->anchors, anchor, outline};
        builder->anchors = added;
    }
    return outline;
}

/* Of several documents, all but one are empty. */
static const struct outline *build_root(struct builder *builder, const struct node *root)
{
    const struct outline *found = NULL;
    while (advance(builder)) {
        if (builder->event.type == YAML_DOCUMENT_START_EVENT && advance(builder)) {
            const struct outline *outline = build(builder, NULL);
            found =
                outline->line == root->line && outline->column == root->column ? outline : found;
        }
    }
    return found;
}

struct sheet sheet_parse(struct arena *arena, const char *path, const char *text,
                         struct error *error)
{
    struct sheet sheet = {.text = text};
    sheet.root = document_parse(arena, path, text, strlen(text), error);
    if (sheet.root) {
        struct builder builder = {.arena = arena, .text = text};
        yaml_parser_initialize(&builder.parser);
        yaml_parser_set_encoding(&builder.parser, YAML_UTF8_ENCODING);
        yaml_parser_set_input_string(&builder.parser, (const unsigned char *)text, strlen(text));
        sheet.outline = build_root(&builder, sheet.root);
        yaml_event_delete(&builder.event);
        yaml_parser_delete(&builder.parser);
    }
    return sheet;
}

const struct outline *sheet_find(const struct outline *map, const char *key)
{
    const struct outline *value = map->kind == OUTLINE_MAP ? map->first : NULL;
    while (value && strcmp(value->key->target->text, key) != 0) {
        value = value->next;
    }
    return value;
}

bool sheet_lacks_colon(const struct outline *value)
{
    return value->key && value->end == value->key->end;
}
