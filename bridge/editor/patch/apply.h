/* Applies edits: works out the tree that each asks for, and refuses to change a locked key. */
#ifndef SICP2MQTT_EDITOR_PATCH_APPLY_H
#define SICP2MQTT_EDITOR_PATCH_APPLY_H

#include "editor/editor.h"
#include "yaml/rewrite.h"

/*
 * Makes one edit, or a list of them, to the buffer. Whether the result loads is not checked. If an
 * edit of a list fails, `failed_edit` gets its number, counted from 1.
 */
enum editor_outcome patch_apply(struct edit_buffer *buffer, const struct config *running,
                                const cJSON *edits, int *failed_edit, struct error *error);

#endif
