/* Makes changed copies of node trees, which share what is unchanged. NULL counts as null. */
#ifndef SICP2MQTT_EDITOR_YAML_TREE_H
#define SICP2MQTT_EDITOR_YAML_TREE_H

#include "config/node.h"

#include <cjson/cJSON.h>

/* Returns a list itself, an empty list for null, and a list of one item for anything else. */
const struct node *tree_as_list(struct arena *arena, const struct node *node);

/* Returns the value under `key` as a list, by the rule of tree_as_list(). */
const struct node *tree_list_at(struct arena *arena, const struct node *map, const char *key);

/* The reverse of tree_list_at(): a lone item that had no list gets none; an empty list goes. */
const struct node *tree_put_list(struct arena *arena, const struct node *map, const char *key,
                                 const struct node *list);

/* Returns the item at `position`, or NULL. */
const struct node *tree_item(const struct node *list, size_t position);

/* Removes `removed` items at `position`, and inserts `added` there unless it is NULL. */
const struct node *tree_splice(struct arena *arena, const struct node *list, size_t position,
                               size_t removed, const struct node *added);

/* Sets `key` to `value` and keeps the order of the keys. A `value` of NULL removes the key. */
const struct node *tree_put(struct arena *arena, const struct node *map, const char *key,
                            const struct node *value);

/* Sets `key` to `value`, and makes it the first key. */
const struct node *tree_put_first(struct arena *arena, const struct node *map, const char *key,
                                  const struct node *value);

/* Whether `node` is null, an empty list, or a map whose values are all empty in this sense. */
bool tree_is_empty(const struct node *node);

/* Whether `a` and `b` mean the same. The order of keys and keys with empty values do not count. */
bool tree_equal(const struct node *a, const struct node *b);

/* A literal is emitted without quotes: a number, a boolean or an alias. */
const struct node *tree_literal(struct arena *arena, const char *text);
bool tree_is_literal(const struct node *node);

const struct node *tree_text(struct arena *arena, const char *text);
const struct node *tree_from_json(struct arena *arena, const cJSON *json);

#endif
