#include "naming.h"

#include "config/slug.h"

#include <string.h>
#include <strings.h>

const char *config_topic_name(struct arena *arena, const char *written)
{
    const char *text = text_trim(arena_copy_string(arena, written));
    return config_is_name(text) ? text : arena_copy_string(arena, slug_of(text).text);
}

bool naming_read_name(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    const char **name = target;
    if (node->misread) {
        return node_fail(node, reader->error, "no name for topics can be derived from this");
    }
    if (!field_read_text(reader, field, node, target)) {
        return false;
    }
    /* "site/lobby" may be meant as two levels of a topic, and "${NAME}" as a variable. */
    if (!*name || (strpbrk(*name, "/+#$") && !strchr(*name, ' '))) {
        return node_fail(node, reader->error,
                         "name takes a word such as lobby, or a title such as Main Lobby, not "
                         "\"%s\"; it becomes one level of topics, below mqtt.base_topic",
                         text_excerpt(node->text).text);
    }
    *name = config_topic_name(&reader->config->arena, *name);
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

/* How well a text matches a chain, from worst to best. */
enum chain_match {
    MATCH_NONE,
    MATCH_BY_TITLE,
    MATCH_BY_NAME,
};

static enum chain_match match_of(const struct config_chain *chain, const char *slug)
{
    if (strcmp(slug_of(chain->name).text, slug) == 0) {
        return MATCH_BY_NAME;
    }
    return chain->title && strcmp(slug_of(chain->title).text, slug) == 0 ? MATCH_BY_TITLE
                                                                         : MATCH_NONE;
}

const struct config_chain *config_match_chain(const struct config_chain *chains, size_t count,
                                              const char *text)
{
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(chains[i].name, text) == 0) {
            return &chains[i];
        }
    }
    const struct config_chain *found = NULL;
    enum chain_match best = MATCH_NONE;
    struct slug slug = slug_of(text);
    for (size_t i = 0; i < count; i++) {
        enum chain_match match = match_of(&chains[i], slug.text);
        if (match >= best) {
            found = match > best ? &chains[i] : NULL;
            best = match;
        }
    }
    return found;
}
