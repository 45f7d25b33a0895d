#include "ranges.h"

#include "util/text.h"
#include "yaml/tree.h"

#include <stdlib.h>

struct sicp_ids ranges_ids_of(const struct node *item)
{
    const struct node *id = item->kind == NODE_MAP ? node_get(item, "id") : item;
    struct sicp_ids ids;
    struct error ignored;
    return id && sicp_ids_parse(id->text, &ids, &ignored) ? ids : (struct sicp_ids){0};
}

static const struct node *ids_to_node(struct arena *arena, const struct sicp_ids *ids)
{
    struct text text = {0};
    for (size_t i = 0; i < ids->count; i++) {
        bool continues_range = i && ids->items[i - 1] + 1 == ids->items[i];
        bool range_continues = i + 1 < ids->count && ids->items[i] + 1 == ids->items[i + 1];
        if (!continues_range) {
            text_append(&text, "%s%d", i ? "," : "", ids->items[i]);
        } else if (!range_continues) {
            text_append(&text, "-%d", ids->items[i]);
        }
    }
    const struct node *node =
        ids->count == 1 ? tree_literal(arena, text.data) : tree_text(arena, text.data);
    free(text.data);
    return node;
}

const struct node *ranges_new_item(struct arena *arena, const struct sicp_ids *ids,
                                   const struct node *settings)
{
    return tree_put_first(arena, settings, "id", ids_to_node(arena, ids));
}

/* The loader appends each ID to a range's name, so a single display split off needs it written. */
static const struct node *part_of(struct arena *arena, const struct node *range,
                                  const struct sicp_ids *ids)
{
    if (range->kind != NODE_MAP) {
        return ids_to_node(arena, ids);
    }
    const struct node *part = tree_put(arena, range, "id", ids_to_node(arena, ids));
    const struct node *name = node_get(range, "name");
    const char *base_name = name ? text_trim(arena_copy_string(arena, name->text)) : "";
    if (ids->count > 1 || !*base_name) {
        return part;
    }
    return tree_put(arena, part, "name",
                    tree_text(arena, arena_format(arena, "%s %d", base_name, ids->items[0])));
}

static const struct node *set_key(struct arena *arena, const struct edit *edit,
                                  const struct node *item, struct error *error)
{
    struct sicp_ids ids = ranges_ids_of(item);
    const struct node *map = item->kind == NODE_MAP ? item : ranges_new_item(arena, &ids, NULL);
    const struct node *changed = edit_set_key(arena, edit, map, error);
    return changed && tree_equal(changed, map) ? item : changed;
}

/* Returns the IDs from `*next` on of which the edit names either all or none. */
static struct sicp_ids pop_run(const struct edit *edit, const struct sicp_ids *ids, size_t *next)
{
    bool is_edited = sicp_ids_contain(&edit->displays, ids->items[*next]);
    struct sicp_ids run = {0};
    while (*next < ids->count &&
           sicp_ids_contain(&edit->displays, ids->items[*next]) == is_edited) {
        run.items[run.count++] = ids->items[(*next)++];
    }
    return run;
}

const struct node *ranges_edit(struct arena *arena, const struct edit *edit,
                               const struct node *list, size_t position, struct error *error)
{
    const struct node *item = tree_item(list, position);
    struct sicp_ids ids = ranges_ids_of(item);
    const struct node *result = tree_splice(arena, list, position, 1, NULL);
    bool differs = false;
    for (size_t next = 0; next < ids.count;) {
        struct sicp_ids run = pop_run(edit, &ids, &next);
        bool is_edited = sicp_ids_contain(&edit->displays, run.items[0]);
        if (is_edited && edit->verb == EDIT_REMOVE) {
            differs = true;
            continue;
        }
        const struct node *part = run.count == ids.count ? item : part_of(arena, item, &run);
        const struct node *changed = is_edited ? set_key(arena, edit, part, error) : part;
        if (!changed) {
            return NULL;
        }
        differs = differs || changed != part;
        result = tree_splice(arena, result, position++, 0, changed);
    }
    return differs ? result : list;
}
