#include "source_map.h"

#include "config/document.h"
#include "config/yaml_input.h"
#include "file/encoding.h"
#include "lines.h"
#include "util/text.h"

#include <string.h>

struct syntax_anchor {
    const struct syntax_anchor *earlier;
    const char *name;
    const struct syntax *syntax;
};

/* The text has passed document_parse(), so nothing here can fail, and its depth is bounded. */
struct source_map_builder {
    struct yaml_input input;
    yaml_event_t event;
    struct arena *arena;
    const char *text;
    const struct syntax_anchor *anchors;
    size_t characters; /* before `offset`; libyaml counts characters, not bytes */
    size_t offset;
};

static size_t offset_of(struct source_map_builder *builder, yaml_mark_t mark)
{
    for (; builder->characters < mark.index && builder->text[builder->offset];
         builder->characters++) {
        while (encoding_is_continuation(builder->text[++builder->offset])) {
        }
    }
    for (; builder->characters > mark.index; builder->characters--) {
        while (encoding_is_continuation(builder->text[--builder->offset])) {
        }
    }
    return builder->offset;
}

/* Reads the next event. Returns false at the end of a collection or of the text. */
static bool advance(struct source_map_builder *builder)
{
    yaml_input_next(&builder->input, &builder->event);
    yaml_event_type_t type = builder->event.type;
    return type != YAML_NO_EVENT && type != YAML_MAPPING_END_EVENT &&
           type != YAML_SEQUENCE_END_EVENT && type != YAML_STREAM_END_EVENT;
}

/* Moves `body` past the anchor and the tag, and returns a copy of the anchor's name. */
static const char *parse_properties(struct source_map_builder *builder, struct syntax *syntax,
                                    const yaml_char_t *anchor, const yaml_char_t *tag)
{
    const char *text = builder->text;
    for (int left = (anchor != NULL) + (tag != NULL); left > 0; left--) {
        size_t length = anchor && text[syntax->body] == '&'
                            ? 1 + strlen((const char *)anchor)
                            : strcspn(text + syntax->body, " \t\r\n");
        syntax->body = lines_skip_blanks(text, syntax->body + length);
    }
    return anchor ? arena_copy_string(builder->arena, (const char *)anchor) : NULL;
}

static void parse_alias(const struct source_map_builder *builder, struct syntax *alias)
{
    const struct syntax_anchor *anchor = builder->anchors;
    while (anchor && strcmp(anchor->name, (const char *)builder->event.data.alias.anchor) != 0) {
        anchor = anchor->earlier;
    }
    alias->kind = SYNTAX_ALIAS;
    alias->target = anchor ? anchor->syntax : alias;
}

static const char *parse_scalar(struct source_map_builder *builder, struct syntax *scalar)
{
    static const char quotes[] = {[YAML_SINGLE_QUOTED_SCALAR_STYLE] = '\'',
                                  [YAML_DOUBLE_QUOTED_SCALAR_STYLE] = '"',
                                  [YAML_LITERAL_SCALAR_STYLE] = '|',
                                  [YAML_FOLDED_SCALAR_STYLE] = '|'};
    const yaml_event_t *event = &builder->event;
    const char *anchor =
        parse_properties(builder, scalar, event->data.scalar.anchor, event->data.scalar.tag);
    scalar->text = arena_copy_string(builder->arena, (const char *)event->data.scalar.value);
    scalar->quote = quotes[event->data.scalar.style];
    scalar->body = scalar->body < scalar->end ? scalar->body : scalar->end;
    while (scalar->end > scalar->body && strchr(" \t\r\n", builder->text[scalar->end - 1])) {
        scalar->end--;
    }
    return anchor;
}

/* libyaml places an omitted value at the next token. This moves it to just after its colon. */
static void attach_key(const char *text, struct syntax *value, const struct syntax *key)
{
    value->key = key;
    value->entry_start = key->start;
    if (value->start == value->end) {
        size_t colon = lines_skip_blanks(text, key->end);
        value->start = value->body = value->end = text[colon] == ':' ? colon + 1 : key->end;
    }
}

static struct syntax *parse_node(struct source_map_builder *builder, const struct syntax *parent);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static void parse_entries(struct source_map_builder *builder, struct syntax *parent)
{
    struct syntax *last = NULL;
    while (advance(builder)) {
        struct syntax *value = parse_node(builder, parent);
        if (parent->kind == SYNTAX_MAP) {
            const struct syntax *key = value;
            advance(builder);
            value = parse_node(builder, parent);
            attach_key(builder->text, value, key);
        } else if (!parent->flow) {
            value->entry_start = lines_skip_blanks(builder->text, last ? last->end : parent->body);
        }
        value->previous = last;
        if (last) {
            last->next = value;
        } else {
            parent->first = value;
        }
        parent->last = last = value;
    }
    size_t closing = offset_of(builder, builder->event.start_mark);
    size_t end = offset_of(builder, builder->event.end_mark);
    parent->end = last && (!parent->flow || closing == end) ? last->end : end;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by document_parse() */
static struct syntax *parse_node(struct source_map_builder *builder, const struct syntax *parent)
{
    const yaml_event_t *event = &builder->event;
    struct syntax *syntax = arena_new(builder->arena, 1, sizeof *syntax);
    *syntax = (struct syntax){.line = event->start_mark.line + 1,
                              .column = event->start_mark.column + 1,
                              .text = "",
                              .target = syntax,
                              .parent = parent};
    syntax->entry_start = syntax->start = syntax->body = offset_of(builder, event->start_mark);
    syntax->end = offset_of(builder, event->end_mark);
    const char *anchor = NULL;
    if (event->type == YAML_ALIAS_EVENT) {
        parse_alias(builder, syntax);
    } else if (event->type == YAML_SCALAR_EVENT) {
        anchor = parse_scalar(builder, syntax);
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        syntax->kind = SYNTAX_MAP;
        syntax->flow = event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        anchor = parse_properties(builder, syntax, event->data.mapping_start.anchor,
                                  event->data.mapping_start.tag);
        parse_entries(builder, syntax);
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        syntax->kind = SYNTAX_LIST;
        syntax->flow = event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
        anchor = parse_properties(builder, syntax, event->data.sequence_start.anchor,
                                  event->data.sequence_start.tag);
        parse_entries(builder, syntax);
    }
    if (anchor) {
        struct syntax_anchor *added = arena_new(builder->arena, 1, sizeof *added);
        *added = (struct syntax_anchor){builder->anchors, anchor, syntax};
        builder->anchors = added;
    }
    return syntax;
}

/* Returns the document that `root` came from. Any other documents in the text are empty. */
static const struct syntax *parse_root(struct source_map_builder *builder, const struct node *root)
{
    const struct syntax *found = NULL;
    while (advance(builder)) {
        if (builder->event.type == YAML_DOCUMENT_START_EVENT && advance(builder)) {
            const struct syntax *syntax = parse_node(builder, NULL);
            if (syntax->line == root->line && syntax->column == root->column) {
                found = syntax;
            }
        }
    }
    return found;
}

struct source_map source_map_parse(struct arena *arena, const char *path, const char *text,
                                   struct error *error)
{
    struct source_map parsed = {.text = text};
    parsed.root = document_parse(arena, path, text, strlen(text), error);
    if (parsed.root) {
        struct source_map_builder builder = {.arena = arena, .text = text};
        yaml_input_open(&builder.input, text, strlen(text));
        parsed.syntax = parse_root(&builder, parsed.root);
        yaml_event_delete(&builder.event);
        yaml_input_close(&builder.input);
    }
    return parsed;
}

const struct syntax *syntax_get(const struct syntax *map, const char *key)
{
    const struct syntax *value = map->kind == SYNTAX_MAP ? map->first : NULL;
    while (value && strcmp(value->key->target->text, key) != 0) {
        value = value->next;
    }
    return value;
}

bool syntax_lacks_colon(const struct syntax *value)
{
    return value->key && value->end == value->key->end;
}
