/* Changed copies of trees of nodes, which share all that is unchanged. NULL counts as null. */
#ifndef SICP2MQTT_EDITOR_YAML_TREE_H
#define SICP2MQTT_EDITOR_YAML_TREE_H

#include "config/node.h"

#include <cjson/cJSON.h>

/* A list as it is, nothing as an empty one, and anything else as a list of just that. */
const struct node *tree_as_list(struct arena *arena, const struct node *node);

/* What `map` has under `key`, as such a list. */
const struct node *tree_list_at(struct arena *arena, const struct node *map, const char *key);

/* The other way. A lone item that stood without a list stays so, and an empty list is left out. */
const struct node *tree_put_list(struct arena *arena, const struct node *map, const char *key,
                                 const struct node *list);

/* The item at `position`, or NULL. */
const struct node *tree_item(const struct node *list, size_t position);

/* `list` without `removed` items from `position` on, and with `added` there unless it is NULL. */
const struct node *tree_splice(struct arena *arena, const struct node *list, size_t position,
                               size_t removed, const struct node *added);

/* `map` with `value` under `key`, in the same order, or without the key if `value` is NULL. */
const struct node *tree_put(struct arena *arena, const struct node *map, const char *key,
                            const struct node *value);

/* `map` with `key` as its first. */
const struct node *tree_put_first(struct arena *arena, const struct node *map, const char *key,
                                  const struct node *value);

/* Whether it says nothing: null, or a collection of which that is true of all it holds. */
bool tree_is_empty(const struct node *node);

/* Whether both mean the same. The order of keys does not count, nor do keys that say nothing. */
bool tree_equal(const struct node *a, const struct node *b);

/* Text that is written as it stands: a number, a boolean or an alias. */
const struct node *tree_literal(struct arena *arena, const char *text);
bool tree_is_literal(const struct node *node);

const struct node *tree_text(struct arena *arena, const char *text);
const struct node *tree_from_json(struct arena *arena, const cJSON *json);

#endif
