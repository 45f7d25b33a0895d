#include "config/document.h"

#include "config/file.h"
#include "config/yaml_input.h"
#include "yaml_hints.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_DEPTH 32
#define MAX_NODES 200000
#define MAX_TEXT (4 * FILE_MAX_SIZE) /* more than any file has without aliases, even as UTF-8 */
#define MAX_ALIASES 10000
#define MAX_ANCHORS 1000
#define MAX_KEYS 1000

/* The size that a tree would have if every alias were a copy of its anchor's value. */
struct expanded_size {
    size_t nodes;
    size_t text;
};

struct document_anchor {
    const char *name;
    const struct node *node;
    struct expanded_size size;
};

struct document_builder {
    struct yaml_input input;
    yaml_event_t event;
    enum file_encoding encoding;
    struct arena *arena;
    const char *path;
    bool is_model_file;
    struct error *error;
    struct document_anchor anchors[MAX_ANCHORS];
    size_t anchor_count;
    size_t alias_count;
    struct expanded_size size;
};

static bool advance(struct document_builder *builder)
{
    return yaml_input_next(&builder->input, &builder->event) ||
           yaml_hints_explain(&builder->input, builder->path, builder->error);
}

static const struct node *fail_here(const struct document_builder *builder, const char *sentence)
{
    struct node place = yaml_hints_place(builder->path, builder->event.start_mark);
    node_fail(&place, builder->error, "%s", sentence);
    return NULL;
}

static struct node *new_node(struct document_builder *builder, enum node_kind kind)
{
    struct node *node = node_new(builder->arena, kind, builder->path);
    node->line = builder->event.start_mark.line + 1;
    node->column = builder->event.start_mark.column + 1;
    node->in_model_file = builder->is_model_file;
    builder->size.nodes++;
    return node;
}

static struct node *new_map_at(struct document_builder *builder, const struct node *place)
{
    struct node *map = new_node(builder, NODE_MAP);
    map->line = place->line;
    map->column = place->column;
    return map;
}

static const struct node *build_alias(struct document_builder *builder)
{
    if (++builder->alias_count > MAX_ALIASES) {
        return fail_here(builder, "more than 10000 aliases; use ranges such as id: 1-100");
    }
    for (size_t i = builder->anchor_count; i-- > 0;) {
        if (strcmp(builder->anchors[i].name, (char *)builder->event.data.alias.anchor) == 0) {
            builder->size.nodes += builder->anchors[i].size.nodes;
            builder->size.text += builder->anchors[i].size.text;
            return builder->anchors[i].node;
        }
    }
    return fail_here(builder, "no anchor above has this name; put text that starts with * in "
                              "'quotes'");
}

static const struct node *build_scalar(struct document_builder *builder)
{
    const char *text = (char *)builder->event.data.scalar.value;
    const char *tag = (char *)builder->event.data.scalar.tag;
    size_t length = builder->event.data.scalar.length;
    bool plain = builder->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (tag && strcmp(tag, YAML_STR_TAG) != 0) {
        return fail_here(builder,
                         "tags such as !secret are not supported; keep a password in the file that "
                         "mqtt.password_file names, or in SICP2MQTT_MQTT_PASSWORD. Put text that "
                         "really starts with ! in 'quotes'");
    }
    if (plain && !length && builder->event.data.scalar.anchor) {
        return fail_here(builder,
                         "an anchor has no value; put text that starts with & in 'quotes'");
    }
    if (strlen(text) != length) {
        return fail_here(builder, "the text holds a NUL character; remove it");
    }
    bool null = plain && !tag && (!length || strcmp(text, "~") == 0 || !strcasecmp(text, "null"));
    struct node *node = new_node(builder, null ? NODE_NULL : NODE_TEXT);
    node->text = arena_copy_string(builder->arena, text);
    node->last_line = plain ? builder->event.end_mark.line + 1 : 0;
    builder->size.text += length;
    node->misread = builder->encoding == FILE_WINDOWS_1252 && !file_looks_western(text);
    return node;
}

static bool add_pair(struct document_builder *builder, struct node *map, const struct node *key,
                     const struct node *value)
{
    const struct entry *earlier = node_find(map, key->text);
    if (key->kind == NODE_LIST || key->kind == NODE_MAP) {
        return node_fail(key, builder->error,
                         "a key must be a word; put text with braces or "
                         "brackets in 'quotes'");
    }
    if (earlier) {
        return node_fail(key, builder->error, "duplicate key \"%s\", first on line %zu; keep one",
                         text_excerpt(key->text).text, earlier->key->line);
    }
    if (map->count == MAX_KEYS) {
        return node_fail(key, builder->error, "more than %d keys in one place", MAX_KEYS);
    }
    node_append(builder->arena, map, key, value);
    return true;
}

static bool merge_from(struct document_builder *builder, struct node *map,
                       const struct node *defaults)
{
    if (defaults->kind != NODE_MAP) {
        return node_fail(defaults, builder->error, "<< takes an alias of keys and values");
    }
    for (const struct entry *entry = defaults->first; entry; entry = entry->next) {
        if (!node_find(map, entry->key->text) &&
            !add_pair(builder, map, entry->key, entry->value)) {
            return false;
        }
    }
    return true;
}

/* Replaces "<<: *defaults" by those of their entries that the map does not have itself. */
static const struct node *merge(struct document_builder *builder, const struct node *map)
{
    const struct entry *marker = node_find(map, "<<");
    if (!marker) {
        return map;
    }
    struct node *merged = new_map_at(builder, map);
    for (const struct entry *entry = map->first; entry; entry = entry->next) {
        if (entry != marker) {
            node_append(builder->arena, merged, entry->key, entry->value);
        }
    }
    struct entry only = {.value = marker->value};
    const struct entry *defaults = marker->value->kind == NODE_LIST ? marker->value->first : &only;
    while (defaults && merge_from(builder, merged, defaults->value)) {
        defaults = defaults->next;
    }
    return defaults ? NULL : merged;
}

static const struct node *build(struct document_builder *builder, int depth);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_DEPTH */
static const struct node *build_collection(struct document_builder *builder, enum node_kind kind,
                                           int depth)
{
    if (depth == MAX_DEPTH) {
        return fail_here(builder, "nested deeper than 32 levels; check the brackets");
    }
    struct node *parent = new_node(builder, kind);
    while (advance(builder)) {
        yaml_event_type_t type = builder->event.type;
        if (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT) {
            return merge(builder, parent);
        }
        const struct node *item = build(builder, depth + 1);
        if (item && kind == NODE_LIST) {
            node_append(builder->arena, parent, NULL, item);
            continue;
        }
        const struct node *value = item && advance(builder) ? build(builder, depth + 1) : NULL;
        if (!value || !add_pair(builder, parent, item, value)) {
            break;
        }
    }
    return NULL;
}

static const char *copy_anchor_name(struct document_builder *builder)
{
    const yaml_event_t *event = &builder->event;
    const yaml_char_t *name = NULL;
    if (event->type == YAML_SCALAR_EVENT) {
        name = event->data.scalar.anchor;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        name = event->data.mapping_start.anchor;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        name = event->data.sequence_start.anchor;
    }
    return name ? arena_copy_string(builder->arena, (const char *)name) : NULL;
}

/* Builds the node that starts with the present event. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by MAX_DEPTH */
static const struct node *build(struct document_builder *builder, int depth)
{
    const char *anchor = copy_anchor_name(builder);
    struct expanded_size before = builder->size;
    yaml_event_type_t type = builder->event.type;
    const struct node *node = NULL;
    if (type == YAML_ALIAS_EVENT) {
        node = build_alias(builder);
    } else if (type == YAML_SCALAR_EVENT) {
        node = build_scalar(builder);
    } else {
        enum node_kind kind = type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
        node = build_collection(builder, kind, depth);
    }
    if (node && builder->size.nodes > MAX_NODES) {
        return fail_here(builder, "more than 200000 values once aliases are expanded; use ranges "
                                  "such as id: 1-100");
    }
    if (node && builder->size.text > MAX_TEXT) {
        return fail_here(builder, "more than 4 MB of text once aliases are expanded; shorten what "
                                  "they repeat");
    }
    if (node && anchor) {
        if (builder->anchor_count == MAX_ANCHORS) {
            return fail_here(builder, "more than 1000 anchors; remove those that no alias uses");
        }
        struct expanded_size own = {builder->size.nodes - before.nodes,
                                    builder->size.text - before.text};
        builder->anchors[builder->anchor_count++] = (struct document_anchor){anchor, node, own};
    }
    return node;
}

/* As in a Compose file, keys at the top that start with x- are only there to hold anchors. */
static const struct node *without_extensions(struct document_builder *builder,
                                             const struct node *root)
{
    if (root->kind != NODE_MAP) {
        return root;
    }
    struct node *kept = new_map_at(builder, root);
    for (const struct entry *entry = root->first; entry; entry = entry->next) {
        if (strncmp(entry->key->text, "x-", 2) != 0) {
            node_append(builder->arena, kept, entry->key, entry->value);
        }
    }
    return kept;
}

static const struct node *build_stream(struct document_builder *builder)
{
    const struct node *root = new_node(builder, NODE_NULL);
    while (advance(builder)) {
        if (builder->event.type == YAML_STREAM_END_EVENT) {
            return without_extensions(builder, root);
        }
        if (builder->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        const struct node *document = advance(builder) ? build(builder, 0) : NULL;
        if (!document) {
            break;
        }
        if (root->kind != NODE_NULL && document->kind != NODE_NULL) {
            node_fail(document, builder->error, "a second document starts here; remove the ---");
            break;
        }
        root = root->kind == NODE_NULL ? document : root;
    }
    return NULL;
}

static const struct node *parse(struct arena *arena, const char *path, const char *bytes,
                                size_t length, bool is_model_file, struct error *error)
{
    struct document_builder *builder = memory_new(sizeof *builder);
    builder->arena = arena;
    builder->path = arena_copy_string(arena, path);
    builder->is_model_file = is_model_file;
    builder->error = error;
    builder->encoding = file_encoding_of(bytes, length);
    struct text text = file_to_utf8(bytes, length);
    yaml_input_open(&builder->input, text.data, text.length);
    bool clean = yaml_hints_check_spaces(builder->path, &text, error);
    const struct node *root = clean ? build_stream(builder) : NULL;
    yaml_event_delete(&builder->event);
    yaml_input_close(&builder->input);
    free(text.data);
    free(builder);
    return root;
}

const struct node *document_parse(struct arena *arena, const char *path, const char *bytes,
                                  size_t length, struct error *error)
{
    return parse(arena, path, bytes, length, false, error);
}

const struct node *document_parse_model(struct arena *arena, const char *path, const char *bytes,
                                        size_t length, struct error *error)
{
    return parse(arena, path, bytes, length, true, error);
}
