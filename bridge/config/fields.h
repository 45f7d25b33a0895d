/* Reading a map into a struct by a table of its keys, and the readers that the tables share. */
#ifndef SICP2MQTT_CONFIG_FIELDS_H
#define SICP2MQTT_CONFIG_FIELDS_H

#include "config/config.h"
#include "config/file.h"
#include "config/node.h"

struct reader {
    struct config *config; /* as far as it has been read */
    struct arena *scratch; /* for nodes, which die when loading ends */
    struct error *error;
    file_reader *read_file;
    const struct sicp_model *vocabulary; /* what the properties' names mean */
    const struct node *ids;              /* from --ids or its variable, or NULL */
    struct config_note *last_note;
};

struct field;

/* Reads `node` into `target`, or fails with an error at its place. */
typedef bool field_reader(struct reader *reader, const struct field *field, const struct node *node,
                          void *target);

struct field {
    const char *key; /* NULL ends a table */
    field_reader *read;
    size_t offset; /* of the target in the struct; a reader of the whole struct leaves it at 0 */
    int min;       /* of a number, or of a duration in milliseconds */
    int max;       /* likewise, or of a text's bytes */
    const char *const *words;
    const char *example;        /* of an address to listen on */
    const struct field *fields; /* of a nested map */
    bool required;
    bool erasable; /* null is handed to the reader, instead of meaning "left out" */
    bool secret;
};

/*
 * Reads the keys in the table's order, so a reader may rely on the fields above its own. `what`
 * names the map in messages. A key without a reader is only allowed.
 */
bool fields_read(struct reader *reader, const struct node *map, const char *what,
                 const struct field *fields, void *object);

/* Adds a note to the configuration, with the node's place in front. */
void fields_note(struct reader *reader, enum log_level level, const struct node *node,
                 const char *format, ...) PRINTF_LIKE(4);

/* Each fails with a message unless the node is of that kind. */
bool fields_expect(struct reader *reader, const struct node *node, enum node_kind kind,
                   const char *what);

/* A list's entries; any other node stands for a list of just itself. */
const struct node *fields_as_list(struct reader *reader, const struct node *node);

/* The node's text as a path; a relative one starts in the folder of the file that gives it. */
const char *fields_resolve_path(struct reader *reader, const struct node *node);

field_reader field_text;     /* const char *: one line, of at most `max` bytes */
field_reader field_name;     /* const char *: letters, digits, - and _ */
field_reader field_integer;  /* int */
field_reader field_boolean;  /* bool */
field_reader field_duration; /* usec_t */
field_reader field_word;     /* int, or an enum: the position among `words` */
field_reader field_model;    /* const struct sicp_model * */
field_reader field_map;      /* a struct, by `fields` */

#endif
