/*
 * Rewrites a text until it means a wanted tree, one splice at a time. After each splice, the real
 * parser must find that splice's change and no other. This catches a change to an anchor that is
 * used elsewhere.
 */
#ifndef SICP2MQTT_EDITOR_YAML_REWRITE_H
#define SICP2MQTT_EDITOR_YAML_REWRITE_H

#include "config/file.h"
#include "config/node.h"

struct edit_buffer {
    char *text; /* UTF-8; its owner frees it */
    const char *path;
    enum file_encoding encoding;
    size_t bytes_parsed; /* so far; a limit keeps a save from blocking the loop */
};

/* Returns the buffer's tree, in `arena`, or NULL with an error that recommends the text editor. */
const struct node *rewrite_parse(struct edit_buffer *buffer, struct arena *arena,
                                 struct error *error);

/* Makes the buffer mean `wanted`, which is a map. After a failure, the text is half rewritten. */
bool rewrite(struct edit_buffer *buffer, const struct node *wanted, struct error *error);

#endif
