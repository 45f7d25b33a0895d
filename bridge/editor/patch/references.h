/* What the chains and groups in a tree are called, and what must follow so that they stay so. */
#ifndef SICP2MQTT_EDITOR_PATCH_REFERENCES_H
#define SICP2MQTT_EDITOR_PATCH_REFERENCES_H

#include "config/node.h"

/* The position of the item called `name`, or the list's length if there is none. */
size_t references_find(struct arena *arena, const struct node *list, const char *name);

/* `chains` with the names from `position` on written down, so that they can move. */
const struct node *references_pin_names(struct arena *arena, const struct node *chains,
                                        size_t position);

/*
 * `root`, in which one of `old_chains` has changed or another has joined them, with the groups'
 * members reworded wherever they would now miss their chain.
 */
const struct node *references_update_groups(struct arena *arena, const struct node *root,
                                            const struct node *old_chains);

#endif
