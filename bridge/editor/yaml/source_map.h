/*
 * A configuration's text, parsed twice: into what it means, by the bridge's own parser, and into an
 * outline of where each part is written.
 */
#ifndef SICP2MQTT_EDITOR_YAML_SOURCE_MAP_H
#define SICP2MQTT_EDITOR_YAML_SOURCE_MAP_H

#include "config/node.h"

enum outline_kind {
    OUTLINE_SCALAR,
    OUTLINE_ALIAS,
    OUTLINE_LIST,
    OUTLINE_MAP,
};

/* Positions are offsets into the text. A value that is left out is an empty scalar. */
struct outline {
    enum outline_kind kind;
    size_t lead;  /* of the entry that this is the value of: its key, or its dash */
    size_t start; /* with its anchor and tag */
    size_t body;  /* without them */
    size_t end;   /* before any white space or comment that follows */
    size_t line;  /* both as in the node that it becomes */
    size_t column;
    const char *text;             /* a scalar's value, or else empty */
    char quote;                   /* a scalar's: ' or ", | for a block, or NUL */
    bool flow;                    /* a collection in brackets, or within one */
    const struct outline *target; /* an alias's, and otherwise itself */
    const struct outline *key;    /* of a value in a map */
    const struct outline *parent;
    const struct outline *first; /* of its items or values */
    const struct outline *last;
    const struct outline *previous;
    const struct outline *next;
};

struct sheet {
    const char *text;              /* UTF-8 */
    const struct node *root;       /* NULL if the text does not parse */
    const struct outline *outline; /* NULL then too, and if it holds only comments */
};

/* `path` names the text in messages. The sheet points into `text` and `arena`. */
struct sheet sheet_parse(struct arena *arena, const char *path, const char *text,
                         struct error *error);

/* The value that `map` itself has under `key`, or NULL. */
const struct outline *sheet_find(const struct outline *map, const char *key);

/* Whether it is a value in a map whose key has no colon, as b in {a: 1, b}. */
bool sheet_lacks_colon(const struct outline *value);

/* The first position from `at` on that is neither white space nor in a comment. */
size_t sheet_skip_blanks(const char *text, size_t at);
size_t sheet_line_start(const char *text, size_t at);
size_t sheet_line_end(const char *text, size_t at);  /* before the line break */
size_t sheet_next_line(const char *text, size_t at); /* after it, or the end of the text */

/* What ends the line, or NULL if the text does. */
const char *sheet_line_break(const char *text, size_t at);

#endif
