#include "apply.h"

#include "config/shorthand.h"
#include "ranges.h"
#include "references.h"
#include "yaml/tree.h"

#include <string.h>

/* One edit under way. */
struct edit_context {
    struct arena arena;
    struct edit_buffer *buffer;
    const struct config *running;
    struct error *error;
    struct edit edit;
    const struct node *root; /* what the draft means by now */
    const char *section;     /* "chains" or "groups", if the edit names one */
    const struct node *list; /* that section */
    size_t position;         /* in it */
};

static enum editor_outcome refuse_locked(const struct edit_context *context, const char *key)
{
    error_set(context->error, "%s is set by %s, which wins over the file; change it there", key,
              config_locked_by(context->running, key));
    return EDITOR_FORBIDDEN;
}

/* What the file has for a lock's key, such as mqtt.url or chain.port. */
static const struct node *locked_value(struct edit_context *context, const struct node *root,
                                       const char *lock)
{
    char *key = arena_copy_string(&context->arena, lock);
    const char *section = strsep(&key, ".");
    return node_get(strcmp(section, "chain") == 0
                        ? tree_item(tree_list_at(&context->arena, root, "chains"), 0)
                        : node_get(shorthand_spell_out(&context->arena, root), section),
                    key);
}

static bool touches_lock(struct edit_context *context, const struct node *wanted, const char *lock)
{
    const struct edit *edit = &context->edit;
    const char *section = edit->chain ? "chain" : edit->keys[0];
    const char *key = edit->keys[edit->chain ? 0 : 1];
    /* Displays that a flag selects still get their names from the file. */
    if (edit->group || edit->displays.count) {
        return false;
    }
    return (key && strcmp(arena_format(&context->arena, "%s.%s", section, key), lock) == 0) ||
           !tree_equal(locked_value(context, context->root, lock),
                       locked_value(context, wanted, lock));
}

static enum editor_outcome rewrite_to(struct edit_context *context, const struct node *wanted)
{
    if (!wanted) {
        return EDITOR_INVALID;
    }
    for (const struct config_lock *lock = context->running->locks; lock; lock = lock->next) {
        if (touches_lock(context, wanted, lock->key)) {
            return refuse_locked(context, lock->key);
        }
    }
    context->root = wanted;
    return rewrite(context->buffer, wanted, context->error) ? EDITOR_DONE : EDITOR_UNSAFE;
}

static const struct node *with_list(struct edit_context *context, const struct node *list)
{
    context->list = list;
    return tree_put_list(&context->arena, context->root, context->section, list);
}

static const struct node *with_item(struct edit_context *context, const struct node *item)
{
    if (tree_equal(item, tree_item(context->list, context->position))) {
        return context->root;
    }
    return with_list(context,
                     tree_splice(&context->arena, context->list, context->position, 1, item));
}

/* ---- keys at the top ---- */

static enum editor_outcome set_in_section(struct edit_context *context)
{
    const char *section = context->edit.keys[0];
    const struct node *long_form =
        shorthand_spell_out_section(&context->arena, context->root, section);
    const struct node *wanted =
        edit_set_key(&context->arena, &context->edit, long_form, context->error);
    const struct node *keys = node_get(wanted, section);
    if (long_form != context->root && keys && keys->kind == NODE_MAP && keys->count == 1) {
        const struct node *short_form =
            tree_put(&context->arena, wanted, section, keys->first->value);
        if (tree_equal(shorthand_spell_out_section(&context->arena, short_form, section), wanted)) {
            wanted = short_form;
        }
    }
    return rewrite_to(context, wanted);
}

/* ---- chains and groups ---- */

static enum editor_outcome set_in_item(struct edit_context *context)
{
    const struct node *list = context->list;
    const struct node *item = edit_set_key(&context->arena, &context->edit,
                                           tree_item(list, context->position), context->error);
    if (!item) {
        return EDITOR_INVALID;
    }
    const struct node *wanted = with_item(context, item);
    const char *key = context->edit.keys[0];
    bool renames = context->edit.chain && (strcmp(key, "name") == 0 || strcmp(key, "title") == 0);
    return rewrite_to(context,
                      renames ? references_update_groups(&context->arena, wanted, list) : wanted);
}

static enum editor_outcome add_item(struct edit_context *context, const char *name)
{
    struct arena *arena = &context->arena;
    const struct node *list = tree_list_at(arena, context->root, context->section);
    if (references_find(arena, list, name) < list->count) {
        error_set(context->error, "the name \"%s\" is taken; choose another",
                  text_excerpt(name).text);
        return EDITOR_INVALID;
    }
    const struct node *item =
        tree_put_first(arena, context->edit.value, "name", tree_text(arena, name));
    const struct node *wanted = with_list(context, tree_splice(arena, list, list->count, 0, item));
    return rewrite_to(context,
                      context->edit.chain ? references_update_groups(arena, wanted, list) : wanted);
}

static enum editor_outcome remove_item(struct edit_context *context)
{
    struct arena *arena = &context->arena;
    enum editor_outcome outcome =
        context->edit.chain
            ? rewrite_to(context, with_list(context, references_pin_names(arena, context->list,
                                                                          context->position + 1)))
            : EDITOR_DONE;
    return outcome == EDITOR_DONE
               ? rewrite_to(context, with_list(context, tree_splice(arena, context->list,
                                                                    context->position, 1, NULL)))
               : outcome;
}

/* ---- displays ---- */

static const struct node *listed_displays(struct edit_context *context)
{
    return tree_list_at(&context->arena, tree_item(context->list, context->position), "displays");
}

static enum editor_outcome rewrite_displays(struct edit_context *context,
                                            const struct node *displays)
{
    const struct node *chain = tree_item(context->list, context->position);
    return rewrite_to(
        context, with_item(context, tree_put_list(&context->arena, chain, "displays", displays)));
}

static enum editor_outcome add_displays(struct edit_context *context, const struct sicp_ids *ids,
                                        const struct node *settings)
{
    const struct node *list = listed_displays(context);
    return rewrite_displays(context, tree_splice(&context->arena, list, list->count, 0,
                                                 ranges_new_item(&context->arena, ids, settings)));
}

static struct sicp_ids find_unlisted(struct edit_context *context)
{
    bool listed[SICP_ID_MAX + 1] = {false};
    for (const struct entry *entry = listed_displays(context)->first; entry; entry = entry->next) {
        struct sicp_ids ids = ranges_ids_of(entry->value);
        for (size_t i = 0; i < ids.count; i++) {
            listed[ids.items[i]] = true;
        }
    }
    struct sicp_ids unlisted = {0};
    for (size_t i = 0; i < context->edit.displays.count; i++) {
        if (!listed[context->edit.displays.items[i]]) {
            unlisted.items[unlisted.count++] = context->edit.displays.items[i];
        }
    }
    return unlisted;
}

/* Whether --ids has them all. */
static bool are_selected(const struct config *running, const struct sicp_ids *ids)
{
    size_t i = 0;
    while (i < ids->count && config_find_display(running->chains, ids->items[i])) {
        i++;
    }
    return i == ids->count;
}

/* Listing one display of a scanned chain would end the scan, and so drop the others. */
static enum editor_outcome require_listed(struct edit_context *context)
{
    struct sicp_ids unlisted = find_unlisted(context);
    if (!unlisted.count) {
        return EDITOR_DONE;
    }
    if (config_locked_by(context->running, "chain.displays")) {
        return are_selected(context->running, &unlisted) ? add_displays(context, &unlisted, NULL)
                                                         : refuse_locked(context, "chain.displays");
    }
    error_set(context->error, "chain \"%s\" does not list display %d%s",
              text_excerpt(context->edit.chain).text, unlisted.items[0],
              listed_displays(context)->count
                  ? "; add it first"
                  : ", because it is scanned; add all of its displays first");
    return EDITOR_INVALID;
}

static enum editor_outcome edit_displays(struct edit_context *context)
{
    if (context->edit.verb != EDIT_SET && config_locked_by(context->running, "chain.displays")) {
        return refuse_locked(context, "chain.displays");
    }
    if (context->edit.verb == EDIT_ADD) {
        return add_displays(context, &context->edit.displays, context->edit.value);
    }
    enum editor_outcome outcome = require_listed(context);
    /* From the end, so that a split moves nothing that is still to come. */
    size_t count = listed_displays(context)->count;
    for (size_t at = count < SICP_ID_MAX ? count : SICP_ID_MAX;
         outcome == EDITOR_DONE && at-- > 0;) {
        const struct node *list = listed_displays(context);
        const struct node *changed =
            ranges_edit(&context->arena, &context->edit, list, at, context->error);
        if (changed != list) {
            outcome = changed ? rewrite_displays(context, changed) : EDITOR_INVALID;
        }
    }
    return outcome;
}

/* ---- finding the target ---- */

static bool find_item(struct edit_context *context, const char *name)
{
    struct arena *arena = &context->arena;
    context->list = tree_list_at(arena, context->root, context->section);
    /* A port from a flag or a variable makes a chain that the file need not mention. */
    if (context->edit.chain && !context->list->count &&
        config_locked_by(context->running, "chain.port")) {
        context->list = tree_as_list(arena, node_new(arena, NODE_MAP, ""));
    }
    context->position = references_find(arena, context->list, name);
    return context->position < context->list->count ||
           error_set(context->error, "the file has no %s called \"%s\"; add it first",
                     context->edit.chain ? "chain" : "group", text_excerpt(name).text);
}

static enum editor_outcome run(struct edit_context *context, const cJSON *json)
{
    const struct edit *edit = &context->edit;
    if (!edit_parse(&context->arena, json, &context->edit, context->error)) {
        return EDITOR_INVALID;
    }
    context->root = rewrite_parse(context->buffer, &context->arena, context->error);
    if (!context->root) {
        return EDITOR_UNSAFE;
    }
    const char *name = edit->chain ? edit->chain : edit->group;
    if (!name) {
        return set_in_section(context);
    }
    context->section = edit->chain ? "chains" : "groups";
    if (edit->chain && edit->verb != EDIT_SET && !edit->displays.count &&
        config_locked_by(context->running, "chain.port")) {
        return refuse_locked(context, "chain.port");
    }
    if (edit->verb == EDIT_ADD && !edit->displays.count) {
        return add_item(context, name);
    }
    if (!find_item(context, name)) {
        return EDITOR_INVALID;
    }
    if (edit->displays.count) {
        return edit_displays(context);
    }
    return edit->verb == EDIT_SET ? set_in_item(context) : remove_item(context);
}

static enum editor_outcome apply_one(struct edit_buffer *buffer, const struct config *running,
                                     const cJSON *json, struct error *error)
{
    struct edit_context context = {.buffer = buffer, .running = running, .error = error};
    enum editor_outcome outcome = run(&context, json);
    arena_free(&context.arena);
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
