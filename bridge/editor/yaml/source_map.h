/*
 * A configuration's text, parsed twice: into what it means, by the bridge's own parser, and into an
 * outline of where each part is written.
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

/* Positions are offsets into the text. A value that is left out is an empty scalar. */
struct syntax_node {
    enum syntax_kind kind;
    size_t entry_start; /* of the entry that this is the value of: its key, or its dash */
    size_t start;       /* with its anchor and tag */
    size_t body;        /* without them */
    size_t end;         /* before any white space or comment that follows */
    size_t line;        /* both as in the node that it becomes */
    size_t column;
    const char *text;                 /* a scalar's value, or else empty */
    char quote;                       /* a scalar's: ' or ", | for a block, or NUL */
    bool flow;                        /* a collection in brackets, or within one */
    const struct syntax_node *target; /* an alias's, and otherwise itself */
    const struct syntax_node *key;    /* of a value in a map */
    const struct syntax_node *parent;
    const struct syntax_node *first; /* of its items or values */
    const struct syntax_node *last;
    const struct syntax_node *previous;
    const struct syntax_node *next;
};

struct source_map {
    const char *text;                 /* UTF-8 */
    const struct node *root;          /* NULL if the text does not parse */
    const struct syntax_node *syntax; /* NULL then too, and if it holds only comments */
};

/* `path` names the text in messages. The sheet points into `text` and `arena`. */
struct source_map source_map_parse(struct arena *arena, const char *path, const char *text,
                                   struct error *error);

/* The value that `map` itself has under `key`, or NULL. */
const struct syntax_node *syntax_get(const struct syntax_node *map, const char *key);

/* Whether it is a value in a map whose key has no colon, as b in {a: 1, b}. */
bool syntax_lacks_colon(const struct syntax_node *value);

/* The first position from `at` on that is neither white space nor in a comment. */
size_t lines_skip_blanks(const char *text, size_t at);
size_t lines_start_of(const char *text, size_t at);
size_t lines_end_of(const char *text, size_t at); /* before the line break */
size_t lines_next(const char *text, size_t at);   /* after it, or the end of the text */

/* What ends the line, or NULL if the text does. */
const char *lines_break_of(const char *text, size_t at);

#endif
