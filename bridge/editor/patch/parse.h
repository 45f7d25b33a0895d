/* One single edit, as editor.h lists them, once it has been read. */
#ifndef SICP2MQTT_EDITOR_PATCH_PARSE_H
#define SICP2MQTT_EDITOR_PATCH_PARSE_H

#include "config/node.h"
#include "sicp/ids.h"

#include <cjson/cJSON.h>

#define EDIT_MAX_KEYS 4 /* in a key with dots */

enum edit_verb {
    EDIT_SET, /* a key; also to remove it */
    EDIT_ADD,
    EDIT_REMOVE,
};

struct edit {
    enum edit_verb verb;
    const char *chain; /* each NULL if it is not named */
    const char *group;
    struct sicp_ids displays;
    const char *keys[EDIT_MAX_KEYS + 1]; /* ends with NULL */
    const struct node *value;            /* NULL to remove; a map to add */
};

/* Refuses all that is not one of the forms: a misspelt "display" must not remove its chain. */
bool edit_parse(struct arena *arena, const cJSON *json, struct edit *edit, struct error *error);

/* `map` with the edit's key set or removed. NULL with an error. */
const struct node *edit_set_key(struct arena *arena, const struct edit *edit,
                                const struct node *map, struct error *error);

#endif
