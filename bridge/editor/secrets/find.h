/*
 * Finds the secrets in a text: under a key such as "password" in any style of YAML, behind an alias
 * of such a value, in a URL, and in the same forms in a comment or in a file that does not parse.
 */
#ifndef SICP2MQTT_EDITOR_SECRETS_FIND_H
#define SICP2MQTT_EDITOR_SECRETS_FIND_H

#include "scan.h"
#include "yaml/source_map.h"

/* In mqtt://me:abc@host, `before` is "mqtt://me:", `hidden` is "abc", and `after` is "@host". */
struct found_secret {
    struct span span;            /* the whole scalar as written, or without one just the secret */
    const char *shown;           /* what the masked text has in place of the span */
    const struct syntax *scalar; /* NULL if scan.h found the secret, without the parser */
    const char *before;
    const char *hidden;
    const char *after;
    const char *text; /* the whole text that `span` refers to */
};

struct secrets {
    struct source_map parsed;
    struct found_secret *items; /* in the order of the text; none overlap */
    size_t count;
};

/* The result lives in `arena`. */
struct secrets secrets_find(struct arena *arena, struct source_map parsed);

#endif
