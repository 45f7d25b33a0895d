#include "references.h"

#include "config/config.h"
#include "config/slug.h"
#include "yaml/tree.h"

#include <string.h>
#include <strings.h>

/* Returns the name that an item has in topics. An unnamed chain is named after its position. */
static const char *name_of(struct arena *arena, const struct node *item, size_t position)
{
    const struct node *name = node_get(item, "name");
    return name ? config_topic_name(arena, name->text) : config_default_chain_name(arena, position);
}

size_t references_find(struct arena *arena, const struct node *list, const char *name)
{
    const char *wanted = config_topic_name(arena, name);
    size_t position = 0;
    for (const struct entry *entry = list->first;
         entry && strcasecmp(name_of(arena, entry->value, position), wanted) != 0;
         entry = entry->next) {
        position++;
    }
    return position;
}

const struct node *references_pin_names(struct arena *arena, const struct node *chains,
                                        size_t position)
{
    for (; position < chains->count && position < CONFIG_MAX_CHAINS; position++) {
        const struct node *chain = tree_item(chains, position);
        if (!node_get(chain, "name")) {
            const struct node *name = tree_text(arena, name_of(arena, chain, position));
            chains = tree_splice(arena, chains, position, 1, tree_put(arena, chain, "name", name));
        }
    }
    return chains;
}

static bool has_same_slug(const struct node *chain, const char *key, const char *text)
{
    const struct node *node = node_get(chain, key);
    return node && strcmp(slug_of(node->text).text, slug_of(text).text) == 0;
}

/*
 * Finds a chain by its name, then by a similar name, then by its title. Of two equal matches, this
 * returns the first, whereas config_match_chain() returns neither.
 */
static size_t find_referenced(struct arena *arena, const struct node *chains, const char *text)
{
    static const char *const keys[] = {"name", "title"};
    size_t position = references_find(arena, chains, text);
    for (size_t i = 0; i < COUNT_OF(keys) && position == chains->count; i++) {
        position = 0;
        for (const struct entry *chain = chains->first;
             chain && !has_same_slug(chain->value, keys[i], text); chain = chain->next) {
            position++;
        }
    }
    return position;
}

/* The list of chains before and after an edit. No chain has changed its position. */
struct chains_change {
    const struct node *before;
    const struct node *after;
};

/* Finds the chain of the member `prefix`/ID. A member without a prefix is on the only chain. */
static size_t chain_of(struct arena *arena, const struct node *chains, const char *prefix)
{
    if (prefix) {
        return find_referenced(arena, chains, prefix);
    }
    return chains->count == 1 ? 0 : chains->count;
}

static const struct node *update_member(struct arena *arena, struct chains_change change,
                                        const struct node *member)
{
    const char *slash = strrchr(member->text, '/');
    const char *prefix =
        slash ? arena_copy_bytes(arena, member->text, (size_t)(slash - member->text)) : NULL;
    size_t position = chain_of(arena, change.before, prefix);
    if (member->kind != NODE_TEXT || position == change.before->count ||
        position == chain_of(arena, change.after, prefix)) {
        return member;
    }
    const char *name = name_of(arena, tree_item(change.after, position), position);
    return tree_text(arena, arena_format(arena, "%s/%s", name, slash ? slash + 1 : member->text));
}

const struct node *references_update_groups(struct arena *arena, const struct node *root,
                                            const struct node *old_chains)
{
    struct chains_change change = {old_chains, tree_list_at(arena, root, "chains")};
    struct node *groups = node_new(arena, NODE_LIST, root->origin);
    for (const struct entry *group = tree_list_at(arena, root, "groups")->first; group;
         group = group->next) {
        struct node *members = node_new(arena, NODE_LIST, root->origin);
        for (const struct entry *member = tree_list_at(arena, group->value, "displays")->first;
             member; member = member->next) {
            node_append(arena, members, NULL, update_member(arena, change, member->value));
        }
        node_append(arena, groups, NULL, tree_put_list(arena, group->value, "displays", members));
    }
    return tree_put_list(arena, root, "groups", groups);
}
