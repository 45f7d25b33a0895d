/* Edits displays in a chain's list, where one item may stand for a range such as 1-4. */
#ifndef SICP2MQTT_EDITOR_PATCH_RANGES_H
#define SICP2MQTT_EDITOR_PATCH_RANGES_H

#include "parse.h"

/* Returns the IDs of an item, which is a map or a bare range, or no IDs if they are invalid. */
struct sicp_ids ranges_ids_of(const struct node *item);

/* Returns a new item for `ids` with the keys of `settings`, which may be NULL. */
const struct node *ranges_new_item(struct arena *arena, const struct sicp_ids *ids,
                                   const struct node *settings);

/*
 * Returns `list` with the edit made to the item at `position`, or NULL with an error. If the edit
 * names only some of the item's displays, the item is split: naming display 3 turns 1-5 into 1-2, 3
 * and 4-5. The other displays keep all their settings, their names too.
 */
const struct node *ranges_edit(struct arena *arena, const struct edit *edit,
                               const struct node *list, size_t position, struct error *error);

#endif
