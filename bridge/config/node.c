#include "config/node.h"

#include "util/text.h"

#include <string.h>

struct node *node_new(struct arena *arena, enum node_kind kind, const char *origin)
{
    struct node *node = arena_new(arena, 1, sizeof *node);
    *node = (struct node){.kind = kind, .origin = origin, .text = ""};
    return node;
}

struct node *node_new_text(struct arena *arena, const char *text, const char *origin)
{
    struct node *node = node_new(arena, NODE_TEXT, origin);
    node->text = arena_copy_string(arena, text);
    return node;
}

void node_append(struct arena *arena, struct node *parent, const struct node *key,
                 const struct node *value)
{
    struct entry *entry = arena_new(arena, 1, sizeof *entry);
    *entry = (struct entry){.key = key, .value = value};
    if (parent->last) {
        parent->last->next = entry;
    } else {
        parent->first = entry;
    }
    parent->last = entry;
    parent->count++;
}

bool node_is_map(const struct node *node)
{
    return node->kind == NODE_MAP || (node->kind == NODE_LIST && !node->first);
}

const struct entry *node_find(const struct node *map, const char *key)
{
    const struct entry *entry = map && map->kind == NODE_MAP ? map->first : NULL;
    while (entry && strcmp(entry->key->text, key) != 0) {
        entry = entry->next;
    }
    return entry;
}

const struct node *node_get(const struct node *map, const char *key)
{
    const struct entry *entry = node_find(map, key);
    return entry && entry->value->kind != NODE_NULL ? entry->value : NULL;
}

const struct node *node_with(struct arena *arena, const struct node *map, const char *key,
                             const struct node *value)
{
    if (map && !node_is_map(map) && map->kind != NODE_NULL) {
        return map; /* the map's reader will report that it is no map */
    }
    const struct node *place = map ? map : value;
    struct node *copy = node_new(arena, NODE_MAP, place->origin);
    copy->line = place->line;
    copy->column = place->column;
    for (const struct entry *entry = map ? map->first : NULL; entry; entry = entry->next) {
        if (strcmp(entry->key->text, key) != 0) {
            node_append(arena, copy, entry->key, entry->value);
        }
    }
    node_append(arena, copy, node_new_text(arena, key, value->origin), value);
    return copy;
}

struct node_place node_place(const struct node *node)
{
    struct node_place place;
    if (node->line) {
        text_format(place.text, sizeof place.text, "%s:%zu:%zu", node->origin, node->line,
                    node->column);
    } else {
        text_format(place.text, sizeof place.text, "%s", node->origin);
    }
    return place;
}

const char *node_oddity(const struct node *node)
{
    if (node->kind != NODE_TEXT) {
        return NULL;
    }
    if (!node->line && text_is_quoted(node->text)) {
        return "the quotes around this value count as part of it; leave them out";
    }
    if (text_is_placeholder(node->text)) {
        return "${...} is not replaced here; write the value itself, or set this key's own "
               "SICP2MQTT_ variable";
    }
    return node->misread ? "the file is not in UTF-8, and this text does not look like "
                           "Windows-1252 either; save the file as UTF-8"
                         : NULL;
}

bool node_blame(const struct node *node, struct error *error)
{
    if (node_oddity(node)) {
        struct error cause = *error;
        error_set(error, "%s. Note that %s", cause.text, node_oddity(node));
    }
    struct node_place place = node_place(node);
    error_prefix(error, "%s", place.text);
    if (node->line && !node->in_model_file) {
        error->line = (int)node->line;
        error->column = (int)node->column;
        error->cause_offset = (int)(strlen(place.text) + strlen(": "));
    }
    return false;
}

bool node_fail(const struct node *node, struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    error->code = FAULT_OTHER;
    return node_blame(node, error);
}
