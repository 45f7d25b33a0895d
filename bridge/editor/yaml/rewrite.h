/*
 * Bringing a text to mean what is wanted, one splice at a time. After each, the real parser must
 * find that splice's change and no other. That is what catches an anchor which is used elsewhere.
 */
#ifndef SICP2MQTT_EDITOR_YAML_REWRITE_H
#define SICP2MQTT_EDITOR_YAML_REWRITE_H

#include "config/file.h"
#include "config/node.h"

struct edit_buffer {
    char *text; /* UTF-8; its owner frees it */
    const char *path;
    enum file_encoding encoding;
    size_t bytes_parsed; /* spent so far; the limit keeps a save from holding up the bridge */
};

/* The tree of the text as it is now, in `arena`. NULL with an error that points to the editor. */
const struct node *rewrite_parse(struct edit_buffer *buffer, struct arena *arena,
                                 struct error *error);

/* `wanted` is a map. If this fails, the text is half done. */
bool rewrite(struct edit_buffer *buffer, const struct node *wanted, struct error *error);

#endif
