#include "node.h"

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
    *(parent->last ? &parent->last->next : &parent->first) = entry;
    parent->last = entry;
    parent->count++;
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
    if (map && map->kind != NODE_MAP && map->kind != NODE_NULL) {
        return map; /* its reader will say what is wrong with it */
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

bool node_blame(const struct node *node, struct error *error)
{
    return node->line ? error_prefix(error, "%s:%zu:%zu", node->origin, node->line, node->column)
                      : error_prefix(error, "%s", node->origin);
}

bool node_fail(const struct node *node, struct error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_list(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return node_blame(node, error);
}
