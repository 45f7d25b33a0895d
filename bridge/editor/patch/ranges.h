/* Edits of displays in a chain's list, whose items may each stand for a range of them. */
#ifndef SICP2MQTT_EDITOR_PATCH_RANGES_H
#define SICP2MQTT_EDITOR_PATCH_RANGES_H

#include "parse.h"

/* The IDs of an item, which is a map or a bare range. None if they are not valid. */
struct sicp_ids ranges_ids_of(const struct node *item);

/* A new item with the keys of `settings`, which may be NULL. */
const struct node *ranges_new_item(struct arena *arena, const struct sicp_ids *ids,
                                   const struct node *settings);

/*
 * `list` with the edit made to the item at `position`. If only some of its displays are meant, it
 * is split, and the others keep all that they had, their names too. NULL with an error.
 */
const struct node *ranges_edit(struct arena *arena, const struct edit *edit,
                               const struct node *list, size_t position, struct error *error);

#endif
