/* Parses YAML or JSON into nodes. Errors never quote a value, because it may be a password. */
#ifndef SICP2MQTT_CONFIG_DOCUMENT_H
#define SICP2MQTT_CONFIG_DOCUMENT_H

#include "config/node.h"

/*
 * `path` names the bytes in messages. Returns NULL on an error; an empty file is a null node.
 * Keys at the top that start with x- are left out.
 */
const struct node *document_parse(struct arena *arena, const char *path, const char *bytes,
                                  size_t length, struct error *error);

/* The same for a model's file, whose nodes are marked as `in_model_file`. */
const struct node *document_parse_model(struct arena *arena, const char *path, const char *bytes,
                                        size_t length, struct error *error);

#endif
