/*
 * Parses a configuration's text twice: into the tree of what it means, by the bridge's own parser,
 * and into a syntax tree that says where and how each part is written.
 */
#ifndef SICP2MQTT_EDITOR_YAML_SOURCE_MAP_H
#define SICP2MQTT_EDITOR_YAML_SOURCE_MAP_H

#include "config/node.h"

enum syntax_kind {
    SYNTAX_SCALAR,
    SYNTAX_ALIAS,
    SYNTAX_LIST,
    SYNTAX_MAP,
};

/* Positions are byte offsets into the text. An omitted value is an empty scalar. */
struct syntax {
    enum syntax_kind kind;
    size_t entry_start; /* of the value's key or dash */
    size_t start;       /* before the anchor and tag */
    size_t body;        /* after the anchor and tag */
    size_t end;         /* before any white space or comment that follows */
    size_t line;        /* line and column match those of the struct node */
    size_t column;
    const char *text;            /* a scalar's value, or else empty */
    char quote;                  /* of a scalar: ' or ", | for a block, or NUL */
    bool flow;                   /* a collection in brackets, or within one */
    const struct syntax *target; /* what an alias refers to; otherwise this node */
    const struct syntax *key;    /* of a value in a map */
    const struct syntax *parent;
    const struct syntax *first; /* of the items or values */
    const struct syntax *last;
    const struct syntax *previous;
    const struct syntax *next;
};

struct source_map {
    const char *text;            /* UTF-8 */
    const struct node *root;     /* NULL if the text does not parse */
    const struct syntax *syntax; /* NULL without a root, or with only comments */
};

/* `path` names the text in messages. The result points into `text` and `arena`. */
struct source_map source_map_parse(struct arena *arena, const char *path, const char *text,
                                   struct error *error);

/* Returns the value that `map` itself has under `key`, not through <<, or NULL. */
const struct syntax *syntax_get(const struct syntax *map, const char *key);

/* Whether `value` is in a map and its key has no colon, like b in {a: 1, b}. */
bool syntax_lacks_colon(const struct syntax *value);

#endif
