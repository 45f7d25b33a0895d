/* Finds chains and groups by name, and keeps names and references valid when chains change. */
#ifndef SICP2MQTT_EDITOR_PATCH_REFERENCES_H
#define SICP2MQTT_EDITOR_PATCH_REFERENCES_H

#include "config/node.h"

/* Returns the position of the item called `name`, or the list's length if there is none. */
size_t references_find(struct arena *arena, const struct node *list, const char *name);

/*
 * Returns `chains` with a name written into each unnamed chain from `position` on. A default name
 * such as chain2 comes from the position, and would change when an earlier chain is removed.
 */
const struct node *references_pin_names(struct arena *arena, const struct node *chains,
                                        size_t position);

/*
 * Returns `root`, in which one of `old_chains` was renamed or a chain was added, with group members
 * rewritten wherever they would now miss their chain. A second chain turns 1-2 into main/1-2.
 */
const struct node *references_update_groups(struct arena *arena, const struct node *root,
                                            const struct node *old_chains);

#endif
