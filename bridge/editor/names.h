/* What the chains and groups in a tree are called, and what must follow so that they stay so. */
#ifndef SICP2MQTT_EDITOR_NAMES_H
#define SICP2MQTT_EDITOR_NAMES_H

#include "config/node.h"

/* The name in topics of the item at `position`. A chain that has none is called after that. */
const char *names_of(struct arena *arena, const struct node *item, size_t position);

/* The position of the item called `name`, or the list's length if there is none. */
size_t names_find(struct arena *arena, const struct node *list, const char *name);

/* `chains` with the names from `position` on written down, so that they can move. */
const struct node *names_pin(struct arena *arena, const struct node *chains, size_t position);

/* `root` with "to/" in the groups' members in place of "from/", or if that is NULL, of nothing. */
const struct node *names_redirect(struct arena *arena, const struct node *root, const char *from,
                                  const char *to);

#endif
