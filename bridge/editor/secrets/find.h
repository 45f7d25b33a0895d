/*
 * Where a text has secrets: under a key such as "password" in any style of YAML, behind an alias of
 * one, in a URL, and in the same forms in a comment or in a file that does not parse.
 */
#ifndef SICP2MQTT_EDITOR_SECRETS_FIND_H
#define SICP2MQTT_EDITOR_SECRETS_FIND_H

#include "scan.h"
#include "yaml/source_map.h"

struct found_secret {
    struct span span;                 /* a whole scalar as it is written, or else just the secret */
    const char *shown;                /* in place of the span */
    const struct syntax_node *scalar; /* NULL if it was found by its looks */
    const char *before;               /* with the next two, the scalar's value */
    const char *hidden;
    const char *after;
};

struct secrets {
    struct source_map parsed;
    struct found_secret *items; /* in the order of the text; none overlap */
    size_t count;
};

/* The result lives in `arena`. */
struct secrets secrets_find(struct arena *arena, struct source_map parsed);

#endif
