#include "rewrite.h"

#include "lines.h"
#include "splice.h"
#include "tree.h"

#include <stdlib.h>
#include <string.h>

#define MAX_BYTES_PARSED ((size_t)16 * 1024 * 1024)
#define BYTES_PER_PASS 1024 /* counted on top, for what even a tiny text costs */

/* One splice. The step_towards functions make it, and return what their node should then mean. */
struct rewrite_step {
    struct splicer splicer;
    struct arena *arena;
    const char *result;
    size_t line; /* of the splice */
};

/* A node of the text: where it is written, and what it means. */
struct located_node {
    const struct syntax *syntax;
    const struct node *node;
};

static const struct node *alias_of(const struct rewrite_step *step, const struct syntax *alias)
{
    return tree_literal(step->arena,
                        arena_copy_bytes(step->arena, step->splicer.text + alias->start,
                                         alias->end - alias->start));
}

static const struct node *null_node(const struct rewrite_step *step)
{
    return node_new(step->arena, NODE_NULL, "");
}

/* Replaces the alias of a map by {<<: *alias, changed keys}, so that the rest stays shared. */
static const struct node *with_merge(const struct rewrite_step *step, struct located_node alias,
                                     const struct node *wanted)
{
    const struct node *map = tree_put(step->arena, NULL, "<<", alias_of(step, alias.syntax));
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

static const struct node *replace(struct rewrite_step *step, struct located_node located,
                                  const struct node *wanted)
{
    bool can_merge = located.syntax->kind == SYNTAX_ALIAS && located.node &&
                     located.node->kind == NODE_MAP && wanted->kind == NODE_MAP;
    step->result = splice_replace(&step->splicer, located.syntax,
                                  can_merge ? with_merge(step, located, wanted) : wanted);
    return wanted;
}

/* Whether a map gets `key` through <<, or would if it did not have its own. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by the number of anchors */
static bool inherits(const struct syntax *map, const char *key)
{
    const struct syntax *merged = syntax_get(map, "<<");
    bool is_list = merged && merged->target->kind == SYNTAX_LIST;
    for (const struct syntax *base = is_list ? merged->target->first : merged; base;
         base = is_list ? base->next : NULL) {
        if (syntax_get(base->target, key) || inherits(base->target, key)) {
            return true;
        }
    }
    return false;
}

/* A scalar goes before the block lists that end a chain, since below them it is hard to see. */
static void add_key(struct rewrite_step *step, const struct syntax *map, const char *key,
                    const struct node *value)
{
    const struct syntax *after = map->last;
    while (map->parent && !value->first && after && after->previous && after->first &&
           !after->flow) {
        after = after->previous;
    }
    step->result = splice_insert(&step->splicer, map, after, key, value);
}

static void remove_key(struct rewrite_step *step, const struct syntax *map, const char *key)
{
    const struct syntax *own = syntax_get(map, key);
    if (!own) {
        add_key(step, map, key, null_node(step));
    } else if (inherits(map, key)) {
        step->result = splice_replace(&step->splicer, own, null_node(step));
    } else {
        step->result = splice_remove(&step->splicer, own);
    }
}

static const struct node *step_towards(struct rewrite_step *step, struct located_node located,
                                       const struct node *wanted);

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the text */
static const struct node *step_towards_map(struct rewrite_step *step, struct located_node map,
                                           const struct node *wanted)
{
    for (const struct entry *entry = wanted->first; entry; entry = entry->next) {
        const char *key = entry->key->text;
        const struct node *value = entry->value;
        struct located_node own = {syntax_get(map.syntax, key), node_get(map.node, key)};
        if (tree_equal(own.node, value)) {
            continue;
        }
        if (own.syntax) {
            value = step_towards(step, own, value);
        } else {
            add_key(step, map.syntax, key, value);
        }
        return tree_put(step->arena, map.node, key, value);
    }
    const struct entry *surplus = map.node->first;
    while (node_find(wanted, surplus->key->text) || tree_is_empty(surplus->value)) {
        surplus = surplus->next;
    }
    remove_key(step, map.syntax, surplus->key->text);
    return tree_put(step->arena, map.node, surplus->key->text, NULL);
}

/* A part that is split off a range keeps the aliases that the range had. */
static const struct node *share_aliases(const struct rewrite_step *step,
                                        struct located_node neighbour, const struct node *item)
{
    if (neighbour.syntax->kind != SYNTAX_MAP || item->kind != NODE_MAP) {
        return item;
    }
    const struct syntax *merged = syntax_get(neighbour.syntax, "<<");
    bool merges = merged && merged->kind == SYNTAX_ALIAS;
    for (const struct entry *entry = neighbour.node->first; entry; entry = entry->next) {
        merges = merges && node_get(item, entry->key->text);
    }
    const struct node *written =
        merges ? tree_put(step->arena, NULL, "<<", alias_of(step, merged)) : NULL;
    for (const struct entry *entry = item->first; entry; entry = entry->next) {
        const char *key = entry->key->text;
        const struct syntax *own = syntax_get(neighbour.syntax, key);
        bool same = tree_equal(entry->value, node_get(neighbour.node, key));
        if (same && own && own->kind == SYNTAX_ALIAS) {
            written = tree_put(step->arena, written, key, alias_of(step, own));
        } else if (!same || own || !merges) {
            written = tree_put(step->arena, written, key, entry->value);
        }
    }
    return written ? written : item;
}

/* Whether the list from `entry` on equals the list from `longer` on, less its first `extra`. */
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
static const struct node *step_towards_list(struct rewrite_step *step, struct located_node list,
                                            const struct node *wanted)
{
    const struct entry *has = list.node->first;
    const struct entry *needs = wanted->first;
    const struct syntax *item = list.syntax->first;
    struct located_node previous = {0};
    size_t position = 0;
    for (; has && needs && tree_equal(has->value, needs->value); position++) {
        previous = (struct located_node){item, has->value};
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
            splice_insert(&step->splicer, list.syntax, previous.syntax, NULL,
                          position ? share_aliases(step, previous, needs->value) : needs->value);
        return tree_splice(step->arena, list.node, position, 0, needs->value);
    }
    return tree_splice(step->arena, list.node, position, 1,
                       step_towards(step, (struct located_node){item, has->value}, needs->value));
}

/* Two collections are replaced whole: the braceless pair in [id: 1], and "[]" in a block map. */
static bool can_grow(const struct rewrite_step *step, const struct syntax *syntax)
{
    if (!syntax->first && syntax->parent && !syntax->parent->flow) {
        return false;
    }
    return !syntax->flow || strchr("{[", step->splicer.text[syntax->body]);
}

/* `wanted` must differ from what `located` means. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the text */
static const struct node *step_towards(struct rewrite_step *step, struct located_node located,
                                       const struct node *wanted)
{
    const struct syntax *syntax = located.syntax;
    step->line = syntax->line;
    if (syntax->kind == SYNTAX_MAP && wanted->kind == NODE_MAP && can_grow(step, syntax)) {
        return step_towards_map(step, located, wanted);
    }
    if (syntax->kind == SYNTAX_LIST && wanted->kind == NODE_LIST && can_grow(step, syntax)) {
        return step_towards_list(step, located, wanted);
    }
    if (syntax->kind == SYNTAX_MAP && wanted->kind == NODE_LIST && wanted->first && syntax->key) {
        step->result = splice_wrap_in_list(&step->splicer, syntax);
        return tree_as_list(step->arena, located.node);
    }
    return replace(step, located, wanted);
}

static struct emit_style style_of(const struct edit_buffer *buffer, const struct syntax *root)
{
    const char *first_break = lines_break_of(buffer->text, 0);
    const char *extension = strrchr(buffer->path, '.');
    struct emit_style style = {first_break ? first_break : "\n", buffer->encoding,
                               extension && strcmp(extension, ".json") == 0};
    if (root && root->first) {
        style.json = root->flow && root->first->key->quote == '"';
    }
    return style;
}

static bool count_pass(struct edit_buffer *buffer, struct error *error)
{
    buffer->bytes_parsed += strlen(buffer->text) + BYTES_PER_PASS;
    return buffer->bytes_parsed <= MAX_BYTES_PARSED ||
           error_set(error, "that is too much at once for a file of this size; save fewer edits "
                            "at a time, or use the text editor");
}

const struct node *rewrite_parse(struct edit_buffer *buffer, struct arena *arena,
                                 struct error *error)
{
    if (!count_pass(buffer, error)) {
        return NULL;
    }
    const struct node *root = source_map_parse(arena, buffer->path, buffer->text, error).root;
    if (!root || (root->kind != NODE_MAP && root->kind != NODE_NULL)) {
        error_set(error, "the file has an error, so it cannot be changed piece by piece; correct "
                         "it in the text editor");
        return NULL;
    }
    return root;
}

/* Makes one splice, and returns what the text should then mean. */
static const struct node *splice_once(struct edit_buffer *buffer, struct arena *arena,
                                      struct source_map parsed, const struct node *wanted,
                                      size_t *line)
{
    struct rewrite_step step = {
        {arena, buffer->text, style_of(buffer, parsed.syntax)}, arena, .line = 1};
    const struct node *expected = wanted;
    if (!parsed.syntax || parsed.root->kind == NODE_NULL) {
        step.result = splice_fill_empty(&step.splicer, parsed.syntax, wanted);
    } else {
        expected = step_towards(&step, (struct located_node){parsed.syntax, parsed.root}, wanted);
    }
    free(buffer->text);
    buffer->text = memory_copy_string(step.result);
    *line = step.line;
    return expected;
}

bool rewrite(struct edit_buffer *buffer, const struct node *wanted, struct error *error)
{
    struct arena before = {0}; /* of the previous pass, which holds `expected` */
    const struct node *expected = NULL;
    size_t line = 0;
    bool done = false;
    bool ok = true;
    while (ok && !done && count_pass(buffer, error)) {
        struct arena now = {0};
        struct source_map parsed = source_map_parse(&now, buffer->path, buffer->text, error);
        ok = parsed.root && (!expected || tree_equal(parsed.root, expected));
        done = ok && tree_equal(parsed.root, wanted);
        arena_free(&before);
        if (ok && !done) {
            expected = splice_once(buffer, &now, parsed, wanted, &line);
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
