#include "tree.h"

#include <string.h>

/* The origins of nodes that no file has. */
static const char edit_origin[] = "the edit";
static const char literal_origin[] = "the edit's number";

const struct node *tree_as_list(struct arena *arena, const struct node *node)
{
    if (node && node->kind == NODE_LIST) {
        return node;
    }
    struct node *list = node_new(arena, NODE_LIST, edit_origin);
    if (node && node->kind != NODE_NULL) {
        node_append(arena, list, NULL, node);
    }
    return list;
}

const struct node *tree_item(const struct node *list, size_t position)
{
    const struct entry *entry = list->first;
    for (; entry && position; position--) {
        entry = entry->next;
    }
    return entry ? entry->value : NULL;
}

const struct node *tree_splice(struct arena *arena, const struct node *list, size_t position,
                               size_t removed, const struct node *added)
{
    struct node *copy = node_new(arena, NODE_LIST, edit_origin);
    const struct entry *entry = list->first;
    for (size_t i = 0; i <= list->count; i++) {
        if (i == position && added) {
            node_append(arena, copy, NULL, added);
        }
        if (entry && (i < position || i - position >= removed)) {
            node_append(arena, copy, NULL, entry->value);
        }
        entry = entry ? entry->next : NULL;
    }
    return copy;
}

const struct node *tree_put(struct arena *arena, const struct node *map, const char *key,
                            const struct node *value)
{
    struct node *copy = node_new(arena, NODE_MAP, edit_origin);
    for (const struct entry *entry = map && map->kind == NODE_MAP ? map->first : NULL; entry;
         entry = entry->next) {
        const struct node *kept = strcmp(entry->key->text, key) == 0 ? value : entry->value;
        if (kept) {
            node_append(arena, copy, entry->key, kept);
        }
    }
    if (value && !node_find(copy, key)) {
        node_append(arena, copy, tree_text(arena, key), value);
    }
    return copy;
}

const struct node *tree_put_first(struct arena *arena, const struct node *map, const char *key,
                                  const struct node *value)
{
    struct node *copy = node_new(arena, NODE_MAP, edit_origin);
    node_append(arena, copy, tree_text(arena, key), value);
    for (const struct entry *entry = tree_put(arena, map, key, NULL)->first; entry;
         entry = entry->next) {
        node_append(arena, copy, entry->key, entry->value);
    }
    return copy;
}

const struct node *tree_list_at(struct arena *arena, const struct node *map, const char *key)
{
    return tree_as_list(arena, node_get(map, key));
}

const struct node *tree_put_list(struct arena *arena, const struct node *map, const char *key,
                                 const struct node *list)
{
    const struct node *old = node_get(map, key);
    bool stays_alone = old && old->kind != NODE_LIST && list->count == 1;
    return tree_put(arena, map, key, stays_alone || !list->count ? tree_item(list, 0) : list);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
bool tree_is_empty(const struct node *node)
{
    const struct entry *entry = node ? node->first : NULL;
    while (entry && entry->key && tree_is_empty(entry->value)) {
        entry = entry->next;
    }
    return !node || (node->kind != NODE_TEXT && !entry);
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
static bool maps_equal(const struct node *a, const struct node *b)
{
    for (const struct entry *entry = a->first; entry; entry = entry->next) {
        if (!tree_equal(entry->value, node_get(b, entry->key->text))) {
            return false;
        }
    }
    for (const struct entry *entry = b->first; entry; entry = entry->next) {
        if (!node_find(a, entry->key->text) && !tree_is_empty(entry->value)) {
            return false;
        }
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the tree */
bool tree_equal(const struct node *a, const struct node *b)
{
    if (a == b || !a || !b || a->kind != b->kind || a->kind == NODE_NULL) {
        return a == b || (tree_is_empty(a) && tree_is_empty(b));
    }
    if (a->kind == NODE_MAP) {
        return maps_equal(a, b);
    }
    const struct entry *in_a = a->first;
    const struct entry *in_b = b->first;
    while (in_a && in_b && tree_equal(in_a->value, in_b->value)) {
        in_a = in_a->next;
        in_b = in_b->next;
    }
    return !in_a && !in_b && strcmp(a->text, b->text) == 0;
}

const struct node *tree_literal(struct arena *arena, const char *text)
{
    return node_new_text(arena, text, literal_origin);
}

bool tree_is_literal(const struct node *node)
{
    return node->origin == literal_origin;
}

const struct node *tree_text(struct arena *arena, const char *text)
{
    return node_new_text(arena, text, edit_origin);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by JSON_MAX_DEPTH */
const struct node *tree_from_json(struct arena *arena, const cJSON *json)
{
    if (cJSON_IsString(json)) {
        return tree_text(arena, json->valuestring);
    }
    if (cJSON_IsNumber(json)) {
        return tree_literal(arena, arena_format(arena, "%.15g", json->valuedouble));
    }
    if (cJSON_IsBool(json)) {
        return tree_literal(arena, cJSON_IsTrue(json) ? "true" : "false");
    }
    enum node_kind kind = cJSON_IsArray(json) ? NODE_LIST : NODE_NULL;
    struct node *node = node_new(arena, cJSON_IsObject(json) ? NODE_MAP : kind, edit_origin);
    for (const cJSON *item = json ? json->child : NULL; item; item = item->next) {
        if (node->kind == NODE_LIST) {
            node_append(arena, node, NULL, tree_from_json(arena, item));
        } else if (!cJSON_IsNull(item)) {
            node_append(arena, node, tree_text(arena, item->string), tree_from_json(arena, item));
        }
    }
    return node;
}
