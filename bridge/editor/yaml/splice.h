/*
 * The smallest textual changes that replace, add or remove one value. Each function returns the new
 * text, in the arena. They do not know every oddity of YAML, so the caller must parse the result to
 * see whether it is right.
 */
#ifndef SICP2MQTT_EDITOR_YAML_SPLICE_H
#define SICP2MQTT_EDITOR_YAML_SPLICE_H

#include "emit.h"
#include "source_map.h"

struct splicer {
    struct arena *arena;
    const char *text;
    struct emit_style style;
};

/* Writes `value` into a text that has only comments, or only a null at `root`. */
const char *splice_fill_empty(const struct splicer *splicer, const struct syntax *root,
                              const struct node *value);

const char *splice_replace(const struct splicer *splicer, const struct syntax *old,
                           const struct node *value);

/* Adds an entry behind `after`, which is NULL only if `parent` is empty. A list takes no `key`. */
const char *splice_insert(const struct splicer *splicer, const struct syntax *parent,
                          const struct syntax *after, const char *key, const struct node *value);

/* Removes a value with its key or dash. Lines that this empties go too, with their comments. */
const char *splice_remove(const struct splicer *splicer, const struct syntax *value);

/* Makes a map the only item of a list. */
const char *splice_wrap_in_list(const struct splicer *splicer, const struct syntax *map);

#endif
