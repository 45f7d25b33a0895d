#include "apply.h"

#include "config/shorthand.h"
#include "ranges.h"
#include "references.h"
#include "yaml/tree.h"

#include <string.h>

/* The state of one edit while it is applied. */
struct patch {
    struct arena arena;
    struct edit_buffer *buffer;
    const struct config *running;
    struct error *error;
    struct edit edit;
    const struct node *root; /* the tree that the buffer parses to */
    const char *section;     /* "chains" or "groups", if the edit names one */
    const struct node *list; /* that section */
    size_t position;         /* of the named chain or group in `list` */
};

static enum editor_outcome refuse_locked(const struct patch *patch, const char *key)
{
    error_set(patch->error, "%s is set by %s, which wins over the file; change it there", key,
              config_locked_by(patch->running, key));
    return EDITOR_FORBIDDEN;
}

/* Returns what `root` has under a lock's key, such as mqtt.url or chain.port. */
static const struct node *locked_value(struct patch *patch, const struct node *root,
                                       const char *lock)
{
    char *key = arena_copy_string(&patch->arena, lock);
    const char *section = strsep(&key, ".");
    return node_get(strcmp(section, "chain") == 0
                        ? tree_item(tree_list_at(&patch->arena, root, "chains"), 0)
                        : node_get(shorthand_spell_out(&patch->arena, root), section),
                    key);
}

static bool touches_lock(struct patch *patch, const struct node *wanted, const char *lock)
{
    const struct edit *edit = &patch->edit;
    const char *section = edit->chain ? "chain" : edit->keys[0];
    const char *key = edit->keys[edit->chain ? 0 : 1];
    /* Displays that a flag selects still get their names from the file. */
    if (edit->group || edit->displays.count) {
        return false;
    }
    return (key && strcmp(arena_format(&patch->arena, "%s.%s", section, key), lock) == 0) ||
           !tree_equal(locked_value(patch, patch->root, lock), locked_value(patch, wanted, lock));
}

/* Makes the buffer mean `wanted`. A `wanted` of NULL means that the error is already set. */
static enum editor_outcome rewrite_to(struct patch *patch, const struct node *wanted)
{
    if (!wanted) {
        return EDITOR_INVALID;
    }
    for (const struct config_lock *lock = patch->running->locks; lock; lock = lock->next) {
        if (touches_lock(patch, wanted, lock->key)) {
            return refuse_locked(patch, lock->key);
        }
    }
    patch->root = wanted;
    return rewrite(patch->buffer, wanted, patch->error) ? EDITOR_DONE : EDITOR_UNSAFE;
}

static const struct node *with_list(struct patch *patch, const struct node *list)
{
    patch->list = list;
    return tree_put_list(&patch->arena, patch->root, patch->section, list);
}

static const struct node *with_item(struct patch *patch, const struct node *item)
{
    if (tree_equal(item, tree_item(patch->list, patch->position))) {
        return patch->root;
    }
    return with_list(patch, tree_splice(&patch->arena, patch->list, patch->position, 1, item));
}

/* ---- keys at the top ---- */

/* A section in short form, as in "mqtt: mqtt://host", stays short if it still has one key. */
static enum editor_outcome set_in_section(struct patch *patch)
{
    const char *section = patch->edit.keys[0];
    const struct node *long_form = shorthand_spell_out_section(&patch->arena, patch->root, section);
    const struct node *wanted = edit_set_key(&patch->arena, &patch->edit, long_form, patch->error);
    const struct node *keys = node_get(wanted, section);
    if (long_form != patch->root && keys && keys->kind == NODE_MAP && keys->count == 1) {
        const struct node *short_form =
            tree_put(&patch->arena, wanted, section, keys->first->value);
        if (tree_equal(shorthand_spell_out_section(&patch->arena, short_form, section), wanted)) {
            wanted = short_form;
        }
    }
    return rewrite_to(patch, wanted);
}

/* ---- chains and groups ---- */

static enum editor_outcome set_in_item(struct patch *patch)
{
    const struct node *list = patch->list;
    const struct node *item =
        edit_set_key(&patch->arena, &patch->edit, tree_item(list, patch->position), patch->error);
    if (!item) {
        return EDITOR_INVALID;
    }
    const struct node *wanted = with_item(patch, item);
    const char *key = patch->edit.keys[0];
    bool renames = patch->edit.chain && (strcmp(key, "name") == 0 || strcmp(key, "title") == 0);
    return rewrite_to(patch,
                      renames ? references_update_groups(&patch->arena, wanted, list) : wanted);
}

static enum editor_outcome add_item(struct patch *patch, const char *name)
{
    struct arena *arena = &patch->arena;
    const struct node *list = tree_list_at(arena, patch->root, patch->section);
    if (references_find(arena, list, name) < list->count) {
        error_set(patch->error, "the name \"%s\" is taken; choose another",
                  text_excerpt(name).text);
        return EDITOR_INVALID;
    }
    const struct node *item =
        tree_put_first(arena, patch->edit.value, "name", tree_text(arena, name));
    const struct node *wanted = with_list(patch, tree_splice(arena, list, list->count, 0, item));
    return rewrite_to(patch,
                      patch->edit.chain ? references_update_groups(arena, wanted, list) : wanted);
}

static enum editor_outcome remove_item(struct patch *patch)
{
    struct arena *arena = &patch->arena;
    if (patch->edit.chain) {
        const struct node *pinned = references_pin_names(arena, patch->list, patch->position + 1);
        enum editor_outcome outcome = rewrite_to(patch, with_list(patch, pinned));
        if (outcome != EDITOR_DONE) {
            return outcome;
        }
    }
    const struct node *remaining = tree_splice(arena, patch->list, patch->position, 1, NULL);
    return rewrite_to(patch, with_list(patch, remaining));
}

/* ---- displays ---- */

static const struct node *listed_displays(struct patch *patch)
{
    return tree_list_at(&patch->arena, tree_item(patch->list, patch->position), "displays");
}

static enum editor_outcome rewrite_displays(struct patch *patch, const struct node *displays)
{
    const struct node *chain = tree_item(patch->list, patch->position);
    return rewrite_to(patch,
                      with_item(patch, tree_put_list(&patch->arena, chain, "displays", displays)));
}

static enum editor_outcome add_displays(struct patch *patch, const struct sicp_ids *ids,
                                        const struct node *settings)
{
    const struct node *list = listed_displays(patch);
    return rewrite_displays(patch, tree_splice(&patch->arena, list, list->count, 0,
                                               ranges_new_item(&patch->arena, ids, settings)));
}

static struct sicp_ids find_unlisted(struct patch *patch)
{
    bool listed[SICP_ID_MAX + 1] = {false};
    for (const struct entry *entry = listed_displays(patch)->first; entry; entry = entry->next) {
        struct sicp_ids ids = ranges_ids_of(entry->value);
        for (size_t i = 0; i < ids.count; i++) {
            listed[ids.items[i]] = true;
        }
    }
    struct sicp_ids unlisted = {0};
    for (size_t i = 0; i < patch->edit.displays.count; i++) {
        if (!listed[patch->edit.displays.items[i]]) {
            unlisted.items[unlisted.count++] = patch->edit.displays.items[i];
        }
    }
    return unlisted;
}

/* Whether --ids selects all of `ids`. */
static bool are_selected(const struct config *running, const struct sicp_ids *ids)
{
    size_t i = 0;
    while (i < ids->count && config_find_display(running->chains, ids->items[i])) {
        i++;
    }
    return i == ids->count;
}

/* Listing one display of a scanned chain would end the scan, and so drop the others. */
static enum editor_outcome require_listed(struct patch *patch)
{
    struct sicp_ids unlisted = find_unlisted(patch);
    if (!unlisted.count) {
        return EDITOR_DONE;
    }
    if (config_locked_by(patch->running, "chain.displays")) {
        return are_selected(patch->running, &unlisted) ? add_displays(patch, &unlisted, NULL)
                                                       : refuse_locked(patch, "chain.displays");
    }
    error_set(patch->error, "chain \"%s\" does not list display %d%s",
              text_excerpt(patch->edit.chain).text, unlisted.items[0],
              listed_displays(patch)->count
                  ? "; add it first"
                  : ", because it is scanned; add all of its displays first");
    return EDITOR_INVALID;
}

static enum editor_outcome edit_displays(struct patch *patch)
{
    if (patch->edit.verb != EDIT_SET && config_locked_by(patch->running, "chain.displays")) {
        return refuse_locked(patch, "chain.displays");
    }
    if (patch->edit.verb == EDIT_ADD) {
        return add_displays(patch, &patch->edit.displays, patch->edit.value);
    }
    enum editor_outcome outcome = require_listed(patch);
    /* Go backwards, so that splitting a range does not move the items still to be edited. */
    size_t count = listed_displays(patch)->count;
    for (size_t at = count < SICP_ID_MAX ? count : SICP_ID_MAX;
         outcome == EDITOR_DONE && at-- > 0;) {
        const struct node *list = listed_displays(patch);
        const struct node *changed =
            ranges_edit(&patch->arena, &patch->edit, list, at, patch->error);
        if (changed != list) {
            outcome = changed ? rewrite_displays(patch, changed) : EDITOR_INVALID;
        }
    }
    return outcome;
}

/* ---- finding the target ---- */

static bool find_item(struct patch *patch, const char *name)
{
    struct arena *arena = &patch->arena;
    patch->list = tree_list_at(arena, patch->root, patch->section);
    /* A port from a flag or a variable makes a chain that the file need not mention. */
    if (patch->edit.chain && !patch->list->count &&
        config_locked_by(patch->running, "chain.port")) {
        patch->list = tree_as_list(arena, node_new(arena, NODE_MAP, ""));
    }
    patch->position = references_find(arena, patch->list, name);
    return patch->position < patch->list->count ||
           error_set(patch->error, "the file has no %s called \"%s\"; add it first",
                     patch->edit.chain ? "chain" : "group", text_excerpt(name).text);
}

static enum editor_outcome dispatch(struct patch *patch)
{
    const struct edit *edit = &patch->edit;
    patch->root = rewrite_parse(patch->buffer, &patch->arena, patch->error);
    if (!patch->root) {
        return EDITOR_UNSAFE;
    }
    const char *name = edit->chain ? edit->chain : edit->group;
    if (!name) {
        return set_in_section(patch);
    }
    patch->section = edit->chain ? "chains" : "groups";
    if (edit->chain && edit->verb != EDIT_SET && !edit->displays.count &&
        config_locked_by(patch->running, "chain.port")) {
        return refuse_locked(patch, "chain.port");
    }
    if (edit->verb == EDIT_ADD && !edit->displays.count) {
        return add_item(patch, name);
    }
    if (!find_item(patch, name)) {
        return EDITOR_INVALID;
    }
    if (edit->displays.count) {
        return edit_displays(patch);
    }
    return edit->verb == EDIT_SET ? set_in_item(patch) : remove_item(patch);
}

static enum editor_outcome apply_one(struct edit_buffer *buffer, const struct config *running,
                                     const cJSON *json, struct error *error)
{
    struct patch patch = {.buffer = buffer, .running = running, .error = error};
    enum editor_outcome outcome =
        edit_parse(&patch.arena, json, &patch.edit, error) ? dispatch(&patch) : EDITOR_INVALID;
    arena_free(&patch.arena);
    return outcome;
}

enum editor_outcome patch_apply(struct edit_buffer *buffer, const struct config *running,
                                const cJSON *edits, int *failed_edit, struct error *error)
{
    if (!cJSON_IsArray(edits)) {
        return apply_one(buffer, running, edits, error);
    }
    if (cJSON_GetArraySize(edits) > EDITOR_MAX_EDITS) {
        error_set(error, "more than %d edits at once; save them in parts", EDITOR_MAX_EDITS);
        return EDITOR_INVALID;
    }
    int number = 1;
    for (const cJSON *json = edits->child; json; json = json->next, number++) {
        enum editor_outcome outcome = apply_one(buffer, running, json, error);
        if (outcome != EDITOR_DONE) {
            *failed_edit = number;
            return outcome;
        }
    }
    return EDITOR_DONE;
}
