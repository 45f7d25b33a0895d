#include "naming.h"

#include "config/slug.h"

#include <string.h>
#include <strings.h>

bool naming_read(struct reader *reader, const struct field *field, const struct node *node,
                 void *target)
{
    const char **name = target;
    if (node->misread) {
        return node_fail(node, reader->error, "no name for topics can be derived from this");
    }
    if (!field_text(reader, field, node, target)) {
        return false;
    }
    /* "site/lobby" may be meant as two levels of a topic, and "${NAME}" as a variable. */
    if (!*name || (strpbrk(*name, "/+#$") && !strchr(*name, ' '))) {
        return node_fail(node, reader->error,
                         "name takes a word such as lobby, or a title such as Main Lobby, not "
                         "\"%s\"; it becomes one level of topics, below mqtt.base_topic",
                         text_excerpt(node->text).text);
    }
    if (!config_is_name(*name)) {
        *name = arena_copy_string(&reader->config->arena, slug_of(*name).text);
    }
    return true;
}

const char *naming_implied_title(struct reader *reader, const struct node *map)
{
    const struct node *name = node_get(map, "name");
    const char *text =
        name ? text_trim(arena_copy_string(&reader->config->arena, name->text)) : NULL;
    return text && !config_is_name(text) ? text : NULL;
}

static const char *as_written(struct named named)
{
    return node_get(named.map, "name") ? node_get(named.map, "name")->text : named.name;
}

bool naming_refuse_clash(struct reader *reader, struct named later, const char *what,
                         struct named earlier)
{
    const struct node *name = node_get(later.map, "name");
    char why[2 * CONFIG_MAX_NAME + 64] = "";
    if (strcmp(as_written(later), later.name) != 0 ||
        strcmp(as_written(earlier), earlier.name) != 0) {
        text_format(why, sizeof why, " (in topics they are %s and %s)", later.name, earlier.name);
    }
    return node_fail(name ? name : later.map, reader->error,
                     "the name \"%s\" clashes with the %s \"%s\" on line %zu%s; give each its own "
                     "name, and put the text for people under title",
                     as_written(later), what, as_written(earlier), earlier.map->line, why);
}

enum likeness {
    UNLIKE,
    LIKE_ITS_TITLE,
    LIKE_ITS_NAME,
};

static enum likeness likeness_of(const struct config_chain *chain, const char *slug)
{
    if (strcmp(slug_of(chain->name).text, slug) == 0) {
        return LIKE_ITS_NAME;
    }
    return chain->title && strcmp(slug_of(chain->title).text, slug) == 0 ? LIKE_ITS_TITLE : UNLIKE;
}

const struct config_chain *naming_find_chain(const struct config *config, const char *text)
{
    for (size_t i = 0; i < config->chain_count; i++) {
        if (strcasecmp(config->chains[i].name, text) == 0) {
            return &config->chains[i];
        }
    }
    const struct config_chain *found = NULL;
    enum likeness best = UNLIKE;
    struct slug slug = slug_of(text);
    for (size_t i = 0; i < config->chain_count; i++) {
        enum likeness likeness = likeness_of(&config->chains[i], slug.text);
        if (likeness >= best) {
            found = likeness > best ? &config->chains[i] : NULL;
            best = likeness;
        }
    }
    return found;
}
