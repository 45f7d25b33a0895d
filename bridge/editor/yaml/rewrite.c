#include "rewrite.h"

#include "splice.h"
#include "tree.h"

#include <stdlib.h>
#include <string.h>

#define MAX_EFFORT ((size_t)16 * 1024 * 1024) /* bytes parsed */
#define LEAST_EFFORT 1024

/* One splice. Each function that takes this makes it, and returns what the node should then be. */
struct step {
    struct splicer splicer;
    struct arena *arena;
    const char *result;
    size_t line; /* of the splice */
};

/* A node of the text: where it is written, and what it means. */
struct spot {
    const struct outline *outline;
    const struct node *node;
};

static const struct node *alias_of(const struct step *step, const struct outline *alias)
{
    return tree_literal(step->arena,
                        arena_copy_bytes(step->arena, step->splicer.text + alias->start,
                                         alias->end - alias->start));
}

static const struct node *null_node(const struct step *step)
{
    return node_new(step->arena, NODE_NULL, "");
}

/* In place of an alias of a map: what differs, and a merge of the rest, which so stays shared. */
static const struct node *with_merge(const struct step *step, struct spot alias,
                                     const struct node *wanted)
{
    const struct node *map = tree_put(step->arena, NULL, "<<", alias_of(step, alias.outline));
    for (const struct entry *entry = wanted->first; entry; entry = entry->next) {
        if (!tree_equal(entry->value, node_get(alias.node, entry->key->text))) {
            map = tree_put(step->arena, map, entry->key->text, entry->value);
        }
    }
    for (const struct entry *entry = alias.node->first; entry; entry = entry->next) {
        if (!node_find(wanted, entry->key->text)) {
            return wanted;
        }
    }
    return map;
}

static const struct node *replace(struct step *step, struct spot spot, const struct node *wanted)
{
    bool can_merge = spot.outline->kind == OUTLINE_ALIAS && spot.node &&
                     spot.node->kind == NODE_MAP && wanted->kind == NODE_MAP;
    step->result = splice_replace(&step->splicer, spot.outline,
                                  can_merge ? with_merge(step, spot, wanted) : wanted);
    return wanted;
}

/* Whether a map gets `key` through <<, or would if it did not have its own. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the number of anchors */
static bool inherits(const struct outline *map, const char *key)
{
    const struct outline *merged = sheet_find(map, "<<");
    bool is_list = merged && merged->target->kind == OUTLINE_LIST;
    for (const struct outline *source = is_list ? merged->target->first : merged; source;
         source = is_list ? source->next : NULL) {
        if (sheet_find(source->target, key) || inherits(source->target, key)) {
            return true;
        }
    }
    return false;
}

/* Short values go before the long lists at the end of a chain, where they would not be seen. */
static void add_key(struct step *step, const struct outline *map, const char *key,
                    const struct node *value)
{
    const struct outline *after = map->last;
    while (map->parent && !value->first && after && after->previous && after->first &&
           !after->flow) {
        after = after->previous;
    }
    step->result = splice_insert(&step->splicer, map, after, key, value);
}

static void remove_key(struct step *step, const struct outline *map, const char *key)
{
    const struct outline *own = sheet_find(map, key);
    if (!own) {
        add_key(step, map, key, null_node(step));
    } else if (inherits(map, key)) {
        step->result = splice_replace(&step->splicer, own, null_node(step));
    } else {
        step->result = splice_remove(&step->splicer, own);
    }
}

static const struct node *approach(struct step *step, struct spot spot, const struct node *wanted);

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the text */
static const struct node *approach_map(struct step *step, struct spot map,
                                       const struct node *wanted)
{
    for (const struct entry *entry = wanted->first; entry; entry = entry->next) {
        const char *key = entry->key->text;
        const struct node *value = entry->value;
        struct spot own = {sheet_find(map.outline, key), node_get(map.node, key)};
        if (tree_equal(own.node, value)) {
            continue;
        }
        if (own.outline) {
            value = approach(step, own, value);
        } else {
            add_key(step, map.outline, key, value);
        }
        return tree_put(step->arena, map.node, key, value);
    }
    const struct entry *surplus = map.node->first;
    while (node_find(wanted, surplus->key->text) || tree_is_empty(surplus->value)) {
        surplus = surplus->next;
    }
    remove_key(step, map.outline, surplus->key->text);
    return tree_put(step->arena, map.node, surplus->key->text, NULL);
}

/* A part of a range that is split goes on sharing whatever the range took from an anchor. */
static const struct node *share_aliases(const struct step *step, struct spot neighbour,
                                        const struct node *item)
{
    if (neighbour.outline->kind != OUTLINE_MAP || item->kind != NODE_MAP) {
        return item;
    }
    const struct outline *merged = sheet_find(neighbour.outline, "<<");
    bool merges = merged && merged->kind == OUTLINE_ALIAS;
    for (const struct entry *entry = neighbour.node->first; entry; entry = entry->next) {
        merges = merges && node_get(item, entry->key->text);
    }
    const struct node *written =
        merges ? tree_put(step->arena, NULL, "<<", alias_of(step, merged)) : NULL;
    for (const struct entry *entry = item->first; entry; entry = entry->next) {
        const char *key = entry->key->text;
        const struct outline *own = sheet_find(neighbour.outline, key);
        bool same = tree_equal(entry->value, node_get(neighbour.node, key));
        if (same && own && own->kind == OUTLINE_ALIAS) {
            written = tree_put(step->arena, written, key, alias_of(step, own));
        } else if (!same || own || !merges) {
            written = tree_put(step->arena, written, key, entry->value);
        }
    }
    return written ? written : item;
}

/* Whether the items from `entry` on are the last ones from `longer` on, which has `extra` more. */
static bool is_tail(const struct entry *entry, const struct entry *longer, size_t extra)
{
    for (; longer && extra; extra--) {
        longer = longer->next;
    }
    while (entry && longer && tree_equal(entry->value, longer->value)) {
        entry = entry->next;
        longer = longer->next;
    }
    return !entry;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the text */
static const struct node *approach_list(struct step *step, struct spot list,
                                        const struct node *wanted)
{
    const struct entry *has = list.node->first;
    const struct entry *needs = wanted->first;
    const struct outline *item = list.outline->first;
    struct spot previous = {0};
    size_t position = 0;
    for (; has && needs && tree_equal(has->value, needs->value); position++) {
        previous = (struct spot){item, has->value};
        has = has->next;
        needs = needs->next;
        item = item->next;
    }
    size_t count = list.node->count;
    if (!needs || (count > wanted->count && is_tail(needs, has, count - wanted->count))) {
        step->result = splice_remove(&step->splicer, item);
        return tree_splice(step->arena, list.node, position, 1, NULL);
    }
    bool is_at_end = !has || !item;
    if (is_at_end ||
        (position && count < wanted->count && is_tail(has, needs, wanted->count - count))) {
        step->result =
            splice_insert(&step->splicer, list.outline, previous.outline, NULL,
                          position ? share_aliases(step, previous, needs->value) : needs->value);
        return tree_splice(step->arena, list.node, position, 0, needs->value);
    }
    return tree_splice(step->arena, list.node, position, 1,
                       approach(step, (struct spot){item, has->value}, needs->value));
}

/* Not the pair in [id: 1], which has no braces to put more into, nor "chains: []" in a block. */
static bool can_grow(const struct step *step, const struct outline *outline)
{
    if (!outline->first && outline->parent && !outline->parent->flow) {
        return false;
    }
    return !outline->flow || strchr("{[", step->splicer.text[outline->body]);
}

/* `wanted` differs from what the spot means. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the text */
static const struct node *approach(struct step *step, struct spot spot, const struct node *wanted)
{
    const struct outline *outline = spot.outline;
    step->line = outline->line;
    if (outline->kind == OUTLINE_MAP && wanted->kind == NODE_MAP && can_grow(step, outline)) {
        return approach_map(step, spot, wanted);
    }
    if (outline->kind == OUTLINE_LIST && wanted->kind == NODE_LIST && can_grow(step, outline)) {
        return approach_list(step, spot, wanted);
    }
    if (outline->kind == OUTLINE_MAP && wanted->kind == NODE_LIST && wanted->first &&
        outline->key) {
        step->result = splice_wrap(&step->splicer, outline);
        return tree_as_list(step->arena, spot.node);
    }
    return replace(step, spot, wanted);
}

static struct style style_of(const struct draft *draft, const struct outline *root)
{
    const char *first_break = sheet_line_break(draft->text, 0);
    const char *extension = strrchr(draft->path, '.');
    struct style style = {first_break ? first_break : "\n", draft->encoding,
                          extension && strcmp(extension, ".json") == 0};
    if (root && root->first) {
        style.json = root->flow && root->first->key->quote == '"';
    }
    return style;
}

static bool spend(struct draft *draft, struct error *error)
{
    draft->effort += strlen(draft->text) + LEAST_EFFORT;
    return draft->effort <= MAX_EFFORT ||
           error_set(error, "that is too much at once for a file of this size; save fewer edits "
                            "at a time, or use the text editor");
}

const struct node *rewrite_parse(struct draft *draft, struct arena *arena, struct error *error)
{
    if (!spend(draft, error)) {
        return NULL;
    }
    const struct node *root = sheet_parse(arena, draft->path, draft->text, error).root;
    if (!root || (root->kind != NODE_MAP && root->kind != NODE_NULL)) {
        error_set(error, "the file has an error, so it cannot be changed piece by piece; correct "
                         "it in the text editor");
        return NULL;
    }
    return root;
}

/* Makes one splice, and returns what the text should then mean. */
static const struct node *take_step(struct draft *draft, struct arena *arena, struct sheet sheet,
                                    const struct node *wanted, size_t *line)
{
    struct step step = {{arena, draft->text, style_of(draft, sheet.outline)}, arena, .line = 1};
    const struct node *expected = wanted;
    if (!sheet.outline || sheet.root->kind == NODE_NULL) {
        step.result = splice_start(&step.splicer, sheet.outline, wanted);
    } else {
        expected = approach(&step, (struct spot){sheet.outline, sheet.root}, wanted);
    }
    free(draft->text);
    draft->text = memory_copy_string(step.result);
    *line = step.line;
    return expected;
}

bool rewrite(struct draft *draft, const struct node *wanted, struct error *error)
{
    struct arena before = {0};
    const struct node *expected = NULL;
    size_t line = 0;
    bool done = false;
    bool ok = true;
    while (ok && !done && spend(draft, error)) {
        struct arena now = {0};
        struct sheet sheet = sheet_parse(&now, draft->path, draft->text, error);
        ok = sheet.root && (!expected || tree_equal(sheet.root, expected));
        done = ok && tree_equal(sheet.root, wanted);
        arena_free(&before);
        if (ok && !done) {
            expected = take_step(draft, &now, sheet, wanted, &line);
        }
        before = now;
    }
    arena_free(&before);
    if (!ok) {
        error_set(error,
                  "this cannot be changed around line %zu without changing something else, as "
                  "when an alias shares it; use the text editor",
                  line);
    }
    return done;
}
