#include "names.h"

#include "config/slug.h"
#include "tree.h"
#include "util/text.h"

#include <string.h>
#include <strings.h>

static const char *in_topics(struct arena *arena, const char *written)
{
    const char *text = text_trim(arena_copy_string(arena, written));
    return config_is_name(text) ? text : arena_copy_string(arena, slug_of(text).text);
}

const char *names_of(struct arena *arena, const struct node *item, size_t position)
{
    const struct node *name = node_get(item, "name");
    return name ? in_topics(arena, name->text) : config_default_chain_name(arena, position);
}

size_t names_find(struct arena *arena, const struct node *list, const char *name)
{
    const char *wanted = in_topics(arena, name);
    size_t position = 0;
    for (const struct entry *entry = list->first;
         entry && strcasecmp(names_of(arena, entry->value, position), wanted) != 0;
         entry = entry->next) {
        position++;
    }
    return position;
}

const struct node *names_pin(struct arena *arena, const struct node *chains, size_t position)
{
    for (; position < chains->count && position < CONFIG_MAX_CHAINS; position++) {
        const struct node *chain = tree_item(chains, position);
        if (!node_get(chain, "name")) {
            const struct node *name = tree_text(arena, names_of(arena, chain, position));
            chains = tree_splice(arena, chains, position, 1, tree_put(arena, chain, "name", name));
        }
    }
    return chains;
}

static const struct node *redirect_member(struct arena *arena, const struct node *member,
                                          const char *from, const char *to)
{
    char *text = arena_copy_string(arena, member->text);
    char *slash = strrchr(text, '/');
    if (slash) {
        *slash = '\0';
    }
    bool is_meant = from ? slash && strcasecmp(in_topics(arena, text), from) == 0 : !slash;
    return is_meant && member->kind == NODE_TEXT
               ? tree_text(arena, arena_format(arena, "%s/%s", to, slash ? slash + 1 : text))
               : member;
}

const struct node *names_redirect(struct arena *arena, const struct node *root, const char *from,
                                  const char *to)
{
    const struct node *old = node_get(root, "groups");
    struct node *groups = node_new(arena, NODE_LIST, root->origin);
    for (const struct entry *group = tree_as_list(arena, old)->first; group; group = group->next) {
        struct node *members = node_new(arena, NODE_LIST, root->origin);
        for (const struct entry *member = tree_list_at(arena, group->value, "displays")->first;
             member; member = member->next) {
            node_append(arena, members, NULL, redirect_member(arena, member->value, from, to));
        }
        node_append(arena, groups, NULL, tree_put_list(arena, group->value, "displays", members));
    }
    return tree_put_list(arena, root, "groups", groups);
}
