/*
 * A tree of settings in which every node knows where it came from. Scalars stay text, so that a
 * password of digits, or an ID with a leading zero, is interpreted only by its key's reader.
 */
#ifndef SICP2MQTT_CONFIG_NODE_H
#define SICP2MQTT_CONFIG_NODE_H

#include "util/error.h"
#include "util/memory.h"

enum node_kind {
    NODE_NULL,
    NODE_TEXT,
    NODE_LIST,
    NODE_MAP,
};

struct entry {
    struct entry *next;
    const struct node *key; /* NULL in a list */
    const struct node *value;
};

struct node {
    enum node_kind kind;
    const char *origin; /* a file, a variable or a flag */
    size_t line;        /* from 1, or 0 outside a file */
    size_t column;
    size_t last_line;   /* of a value without quotes; otherwise 0 */
    const char *text;   /* never NULL */
    bool misread;       /* the text seems to be in a code page other than the one it was read in */
    bool in_model_file; /* and so not in the bridge's own file, which an error's line refers to */
    struct entry *first;
    struct entry *last;
    size_t count;
};

/* All nodes live in their arena. */
struct node *node_new(struct arena *arena, enum node_kind kind, const char *origin);
struct node *node_new_text(struct arena *arena, const char *text, const char *origin);
void node_append(struct arena *arena, struct node *parent, const struct node *key,
                 const struct node *value);

/* Whether `node` is a map, or the [] that PHP writes for a map without keys. */
bool node_is_map(const struct node *node);

/* The entry under `key`, or NULL. `map` may be NULL or of any kind. */
const struct entry *node_find(const struct node *map, const char *key);

/* The value under `key`, or NULL if the key is absent or its value is YAML's null. */
const struct node *node_get(const struct node *map, const char *key);

/* A copy of `map`, which may be NULL, with another value under `key`. */
const struct node *node_with(struct arena *arena, const struct node *map, const char *key,
                             const struct node *value);

/* Where a node came from: "file:line:column", or the name of a variable or flag. */
struct node_place {
    char text[512];
};
struct node_place node_place(const struct node *node);

/* Why the text may not mean what its writer thinks, as with "${NAME}", or NULL. Never quotes it. */
const char *node_oddity(const struct node *node);

/*
 * node_blame() puts the node's place before the sentence in `error`, and any node_oddity() after
 * it, and sets the error's line and column. node_fail() does so for a new sentence. Both return
 * false.
 */
bool node_blame(const struct node *node, struct error *error);
bool node_fail(const struct node *node, struct error *error, const char *format, ...)
    PRINTF_LIKE(3);

#endif
