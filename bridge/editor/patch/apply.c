#include "apply.h"

#include "config/shorthand.h"
#include "ranges.h"
#include "references.h"
#include "yaml/tree.h"

#include <string.h>

/* One edit under way. */
struct job {
    struct arena arena;
    struct draft *draft;
    const struct config *running;
    struct error *error;
    struct edit edit;
    const struct node *root; /* what the draft means by now */
    const char *section;     /* "chains" or "groups", if the edit names one */
    const struct node *list; /* that section */
    size_t position;         /* in it */
};

static enum editor_outcome refuse_locked(const struct job *job, const char *key)
{
    error_set(job->error, "%s is set by %s, which wins over the file; change it there", key,
              config_locked_by(job->running, key));
    return EDITOR_FORBIDDEN;
}

/* What the file has for a lock's key, such as mqtt.url or chain.port. */
static const struct node *value_under(struct job *job, const struct node *root, const char *lock)
{
    char *key = arena_copy_string(&job->arena, lock);
    const char *section = strsep(&key, ".");
    return node_get(strcmp(section, "chain") == 0
                        ? tree_item(tree_list_at(&job->arena, root, "chains"), 0)
                        : node_get(shorthand_spell_out(&job->arena, root), section),
                    key);
}

static bool touches(struct job *job, const struct node *wanted, const char *lock)
{
    const struct edit *edit = &job->edit;
    const char *section = edit->chain ? "chain" : edit->keys[0];
    const char *key = edit->keys[edit->chain ? 0 : 1];
    /* Displays that a flag selects still get their names from the file. */
    if (edit->group || edit->displays.count) {
        return false;
    }
    return (key && strcmp(arena_format(&job->arena, "%s.%s", section, key), lock) == 0) ||
           !tree_equal(value_under(job, job->root, lock), value_under(job, wanted, lock));
}

static enum editor_outcome become(struct job *job, const struct node *wanted)
{
    if (!wanted) {
        return EDITOR_INVALID;
    }
    for (const struct config_lock *lock = job->running->locks; lock; lock = lock->next) {
        if (touches(job, wanted, lock->key)) {
            return refuse_locked(job, lock->key);
        }
    }
    job->root = wanted;
    return rewrite(job->draft, wanted, job->error) ? EDITOR_DONE : EDITOR_UNSAFE;
}

static const struct node *with_list(struct job *job, const struct node *list)
{
    job->list = list;
    return tree_put_list(&job->arena, job->root, job->section, list);
}

static const struct node *with_item(struct job *job, const struct node *item)
{
    if (tree_equal(item, tree_item(job->list, job->position))) {
        return job->root;
    }
    return with_list(job, tree_splice(&job->arena, job->list, job->position, 1, item));
}

/* ---- keys at the top ---- */

static enum editor_outcome set_in_section(struct job *job)
{
    const char *section = job->edit.keys[0];
    const struct node *long_form = shorthand_spell_out_section(&job->arena, job->root, section);
    const struct node *wanted = edit_set_key(&job->arena, &job->edit, long_form, job->error);
    const struct node *keys = node_get(wanted, section);
    if (long_form != job->root && keys && keys->kind == NODE_MAP && keys->count == 1) {
        const struct node *short_form = tree_put(&job->arena, wanted, section, keys->first->value);
        if (tree_equal(shorthand_spell_out_section(&job->arena, short_form, section), wanted)) {
            wanted = short_form;
        }
    }
    return become(job, wanted);
}

/* ---- chains and groups ---- */

static enum editor_outcome set_in_item(struct job *job)
{
    const struct node *list = job->list;
    const struct node *item =
        edit_set_key(&job->arena, &job->edit, tree_item(list, job->position), job->error);
    if (!item) {
        return EDITOR_INVALID;
    }
    const struct node *wanted = with_item(job, item);
    const char *key = job->edit.keys[0];
    bool renames = job->edit.chain && (strcmp(key, "name") == 0 || strcmp(key, "title") == 0);
    return become(job, renames ? names_keep_members(&job->arena, wanted, list) : wanted);
}

static enum editor_outcome add_item(struct job *job, const char *name)
{
    struct arena *arena = &job->arena;
    const struct node *list = tree_list_at(arena, job->root, job->section);
    if (names_find(arena, list, name) < list->count) {
        error_set(job->error, "the name \"%s\" is taken; choose another", text_excerpt(name).text);
        return EDITOR_INVALID;
    }
    const struct node *item =
        tree_lead_with(arena, job->edit.value, "name", tree_text(arena, name));
    const struct node *wanted = with_list(job, tree_splice(arena, list, list->count, 0, item));
    return become(job, job->edit.chain ? names_keep_members(arena, wanted, list) : wanted);
}

static enum editor_outcome remove_item(struct job *job)
{
    struct arena *arena = &job->arena;
    enum editor_outcome outcome =
        job->edit.chain
            ? become(job, with_list(job, names_pin(arena, job->list, job->position + 1)))
            : EDITOR_DONE;
    return outcome == EDITOR_DONE
               ? become(job, with_list(job, tree_splice(arena, job->list, job->position, 1, NULL)))
               : outcome;
}

/* ---- displays ---- */

static const struct node *listed_displays(struct job *job)
{
    return tree_list_at(&job->arena, tree_item(job->list, job->position), "displays");
}

static enum editor_outcome become_displays(struct job *job, const struct node *displays)
{
    const struct node *chain = tree_item(job->list, job->position);
    return become(job, with_item(job, tree_put_list(&job->arena, chain, "displays", displays)));
}

static enum editor_outcome add_displays(struct job *job, const struct sicp_ids *ids,
                                        const struct node *settings)
{
    const struct node *list = listed_displays(job);
    return become_displays(job, tree_splice(&job->arena, list, list->count, 0,
                                            ranges_new_item(&job->arena, ids, settings)));
}

static struct sicp_ids find_unlisted(struct job *job)
{
    bool listed[SICP_ID_MAX + 1] = {false};
    for (const struct entry *entry = listed_displays(job)->first; entry; entry = entry->next) {
        struct sicp_ids ids = ranges_ids_of(entry->value);
        for (size_t i = 0; i < ids.count; i++) {
            listed[ids.items[i]] = true;
        }
    }
    struct sicp_ids unlisted = {0};
    for (size_t i = 0; i < job->edit.displays.count; i++) {
        if (!listed[job->edit.displays.items[i]]) {
            unlisted.items[unlisted.count++] = job->edit.displays.items[i];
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
static enum editor_outcome require_listed(struct job *job)
{
    struct sicp_ids unlisted = find_unlisted(job);
    if (!unlisted.count) {
        return EDITOR_DONE;
    }
    if (config_locked_by(job->running, "chain.displays")) {
        return are_selected(job->running, &unlisted) ? add_displays(job, &unlisted, NULL)
                                                     : refuse_locked(job, "chain.displays");
    }
    error_set(job->error, "chain \"%s\" does not list display %d%s",
              text_excerpt(job->edit.chain).text, unlisted.items[0],
              listed_displays(job)->count
                  ? "; add it first"
                  : ", because it is scanned; add all of its displays first");
    return EDITOR_INVALID;
}

static enum editor_outcome edit_displays(struct job *job)
{
    if (job->edit.verb != EDIT_SET && config_locked_by(job->running, "chain.displays")) {
        return refuse_locked(job, "chain.displays");
    }
    if (job->edit.verb == EDIT_ADD) {
        return add_displays(job, &job->edit.displays, job->edit.value);
    }
    enum editor_outcome outcome = require_listed(job);
    /* From the end, so that a split moves nothing that is still to come. */
    size_t count = listed_displays(job)->count;
    for (size_t at = count < SICP_ID_MAX ? count : SICP_ID_MAX;
         outcome == EDITOR_DONE && at-- > 0;) {
        const struct node *list = listed_displays(job);
        const struct node *changed = ranges_edit(&job->arena, &job->edit, list, at, job->error);
        if (changed != list) {
            outcome = changed ? become_displays(job, changed) : EDITOR_INVALID;
        }
    }
    return outcome;
}

/* ---- finding the target ---- */

static bool find_item(struct job *job, const char *name)
{
    struct arena *arena = &job->arena;
    job->list = tree_list_at(arena, job->root, job->section);
    /* A port from a flag or a variable makes a chain that the file need not mention. */
    if (job->edit.chain && !job->list->count && config_locked_by(job->running, "chain.port")) {
        job->list = tree_as_list(arena, node_new(arena, NODE_MAP, ""));
    }
    job->position = names_find(arena, job->list, name);
    return job->position < job->list->count ||
           error_set(job->error, "the file has no %s called \"%s\"; add it first",
                     job->edit.chain ? "chain" : "group", text_excerpt(name).text);
}

static enum editor_outcome run(struct job *job, const cJSON *json)
{
    const struct edit *edit = &job->edit;
    if (!edit_read(&job->arena, json, &job->edit, job->error)) {
        return EDITOR_INVALID;
    }
    job->root = rewrite_parse(job->draft, &job->arena, job->error);
    if (!job->root) {
        return EDITOR_UNSAFE;
    }
    const char *name = edit->chain ? edit->chain : edit->group;
    if (!name) {
        return set_in_section(job);
    }
    job->section = edit->chain ? "chains" : "groups";
    if (edit->chain && edit->verb != EDIT_SET && !edit->displays.count &&
        config_locked_by(job->running, "chain.port")) {
        return refuse_locked(job, "chain.port");
    }
    if (edit->verb == EDIT_ADD && !edit->displays.count) {
        return add_item(job, name);
    }
    if (!find_item(job, name)) {
        return EDITOR_INVALID;
    }
    if (edit->displays.count) {
        return edit_displays(job);
    }
    return edit->verb == EDIT_SET ? set_in_item(job) : remove_item(job);
}

static enum editor_outcome apply_one(struct draft *draft, const struct config *running,
                                     const cJSON *json, struct error *error)
{
    struct job job = {.draft = draft, .running = running, .error = error};
    enum editor_outcome outcome = run(&job, json);
    arena_free(&job.arena);
    return outcome;
}

enum editor_outcome edits_apply(struct draft *draft, const struct config *running,
                                const cJSON *edits, int *failed_edit, struct error *error)
{
    if (!cJSON_IsArray(edits)) {
        return apply_one(draft, running, edits, error);
    }
    if (cJSON_GetArraySize(edits) > EDITOR_MAX_EDITS) {
        error_set(error, "more than %d edits at once; save them in parts", EDITOR_MAX_EDITS);
        return EDITOR_INVALID;
    }
    int number = 1;
    for (const cJSON *json = edits->child; json; json = json->next, number++) {
        enum editor_outcome outcome = apply_one(draft, running, json, error);
        if (outcome != EDITOR_DONE) {
            *failed_edit = number;
            return outcome;
        }
    }
    return EDITOR_DONE;
}
