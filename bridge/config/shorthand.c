#include "config/shorthand.h"

#include <string.h>

static const struct {
    const char *section;
    const char *key;
    const char *marker; /* what the value must contain to count as the short form */
} forms[] = {{"mqtt", "url", "://"},
             {"homeassistant", "enabled", ""},
             {"http", "listen", ""},
             {"web", "listen", ""},
             {"storage", "file", ""}};

const struct node *shorthand_spell_out_section(struct arena *arena, const struct node *root,
                                               const char *section)
{
    const struct node *value = node_get(root, section);
    for (size_t i = 0; value && value->kind == NODE_TEXT && i < COUNT_OF(forms); i++) {
        if (strcmp(forms[i].section, section) == 0 && strstr(value->text, forms[i].marker)) {
            return node_with(arena, root, section, node_with(arena, NULL, forms[i].key, value));
        }
    }
    return root;
}

const struct node *shorthand_spell_out(struct arena *arena, const struct node *root)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        root = shorthand_spell_out_section(arena, root, forms[i].section);
    }
    return root;
}
