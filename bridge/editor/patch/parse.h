/* Parses the JSON of one edit, in one of the forms that editor.h lists. */
#ifndef SICP2MQTT_EDITOR_PATCH_PARSE_H
#define SICP2MQTT_EDITOR_PATCH_PARSE_H

#include "config/node.h"
#include "sicp/ids.h"

#include <cjson/cJSON.h>

#define EDIT_MAX_KEYS 4 /* in a key with dots */

enum edit_verb {
    EDIT_SET, /* sets a key, or removes it if `value` is NULL */
    EDIT_ADD,
    EDIT_REMOVE,
};

struct edit {
    enum edit_verb verb;
    const char *chain; /* NULL if the edit names no chain */
    const char *group; /* NULL if the edit names no group */
    struct sicp_ids displays;
    const char *keys[EDIT_MAX_KEYS + 1]; /* "poll.fast" is {"poll", "fast", NULL} */
    const struct node *value;            /* for EDIT_ADD, a map or NULL */
};

/* Refuses unknown members, since a misspelt "display" must not remove the whole chain. */
bool edit_parse(struct arena *arena, const cJSON *json, struct edit *edit, struct error *error);

/* Returns `map` with the edit's key set or removed, or NULL with an error. */
const struct node *edit_set_key(struct arena *arena, const struct edit *edit,
                                const struct node *map, struct error *error);

#endif
