/*
 * The tables of configuration keys. Each struct of the configuration has one table, with a row for
 * each key. That row is all that reading (fields.c), variables (overrides.c), printing (to_json.c),
 * and comparing and copying (compare.c) know about the key.
 *
 * To add a plain key, add a member to its struct, a row such as
 *
 *     {"sync_clock", FIELD_BOOLEAN, CHAIN(sync_clock)},
 *
 * and a sample to tests/unit/test_config_keys.c.
 */
#ifndef SICP2MQTT_CONFIG_FIELDS_H
#define SICP2MQTT_CONFIG_FIELDS_H

#include "config/config.h"
#include "config/file.h"
#include "config/node.h"

/* The state of loading one configuration. */
struct reader {
    struct config *config; /* as far as it has been read */
    struct arena *scratch; /* for nodes, which die when loading ends */
    struct error *error;
    file_reader *read_file;
    const struct sicp_model *vocabulary; /* the built-in properties, by name */
    const struct node *ids;              /* from --ids or its variable, or NULL */
    struct config_note *last_note;
};

struct printer {
    const struct config *config;
    cJSON *json; /* the object that keys are added to */
};

/* How a value is stored. */
enum field_type {
    FIELD_END,      /* of the table */
    FIELD_UNSTORED, /* the key only has an effect while it is read, as "extends" has */
    FIELD_TEXT,     /* const char *: one line, of at most `max` bytes, or NULL */
    FIELD_INTEGER,  /* int; SICP_UNKNOWN is not printed */
    FIELD_BOOLEAN,  /* bool */
    FIELD_DURATION, /* usec_t */
    FIELD_WORD,     /* an enum: the position among `words` */
    FIELD_MODEL,    /* const struct sicp_model *, or NULL; a copy shares the model */
    FIELD_MAP,      /* a struct, whose table is `fields` */
    FIELD_LIST,     /* an array and its count; `fields` is the table of one item */
    FIELD_BYTES,    /* anything else without pointers, in a row without a key */
};

/* What a reload must do when a value has changed. */
enum field_change {
    /* The config_*_equal() functions report it, so a device is described again, or the bridge
     * connects to the broker again. */
    FIELD_RENEWS,
    FIELD_APPLIES_IN_PLACE, /* those functions ignore it, because its user picks it up */
    FIELD_NEEDS_RESTART,    /* the old value stays in force; only for the keys of a section */
};

enum field_secrecy {
    FIELD_PUBLIC,
    FIELD_SECRET,            /* printed as CONFIG_MASK */
    FIELD_SECRET_AS_WRITTEN, /* its reader takes the secret out, as from a URL with a password */
};

struct field;

/* Reads `node` into `target`, or fails with an error at the node's place. */
typedef bool field_reader(struct reader *reader, const struct field *field, const struct node *node,
                          void *target);

struct field {
    /* NULL for a member that follows from other keys, and so is only compared and copied. Such rows
     * come last: a loop over keys ends at a NULL `key`, and a loop over members at FIELD_END. */
    const char *key;
    enum field_type type;
    enum field_change on_change;
    enum field_secrecy secrecy;

    /* Where the value is. Fill these in with FIELD_AT() or FIELD_ITEMS_AT(). */
    size_t offset;
    size_t size; /* of the member, or of one item of a list */
    size_t count_offset;
    const struct field *fields;

    /* What is allowed. */
    int min; /* of a number, or of a duration in milliseconds */
    int max; /* of the same, or of a text's bytes */
    const char *const *words;
    const char *alternative; /* the key that gives the same value in another way */
    bool required;
    bool erasable; /* null is handed to the reader, instead of meaning "left out" */

    bool omit_if_unset; /* do not print an empty list, or a map whose first value is zero */
    int default_number; /* of a number, a boolean, a word, or a duration in milliseconds */
    const char *default_text;

    /* Each of these replaces what the type does. A list needs one of the two readers. */
    field_reader *read;        /* `target` is the member */
    field_reader *read_struct; /* `target` is the whole struct */
    void (*print)(struct printer printer, const char *key, const void *whole_struct);
};

/* NOLINTNEXTLINE(bugprone-sizeof-expression): the member may be a pointer to a model */
#define FIELD_AT(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)
#define FIELD_ITEMS_AT(type, items, count)                                                         \
    .offset = offsetof(type, items), .size = sizeof(*((type *)0)->items),                          \
    .count_offset = offsetof(type, count)

/* The value of `field` in `object`. For a list, that is its first item. */
const void *field_value(const struct field *field, const void *object);
size_t field_item_count(const struct field *field, const void *object);

/* The row of `key`, or NULL. */
const struct field *fields_find(const struct field *fields, const char *key);

void fields_set_defaults(const struct field *fields, void *object);

/*
 * Sets the defaults, and then reads the keys in the table's order, so a reader may rely on the rows
 * above its own. `what` names the map in messages, such as "a chain".
 */
bool fields_read(struct reader *reader, const struct node *map, const char *what,
                 const struct field *fields, void *object);

/* Like fields_read(), but reads only `key`. The table's other keys are allowed, and ignored. */
bool fields_read_only(struct reader *reader, const struct node *map, const char *what,
                      const struct field *fields, const char *key, void *object);

/* Adds a note to the configuration, with the node's place in front. */
void fields_note(struct reader *reader, enum log_level level, const struct node *node,
                 const char *format, ...) PRINTF_LIKE(4);

/* Fails with a message about `what`, unless the node is of that kind. */
bool fields_expect(struct reader *reader, const struct node *node, enum node_kind kind,
                   const char *what);

/* Returns a list as it is, and any other node as a list of just that node. */
const struct node *fields_as_list(struct reader *reader, const struct node *node);

/* The node's text as a path; a relative one starts in the folder of the file that gives it. */
const char *fields_resolve_path(struct reader *reader, const struct node *node);

/* The readers of three types, for other readers to build on. */
field_reader field_read_text;
field_reader field_read_word;
field_reader field_read_model;

/* Stricter readers for FIELD_TEXT. */
field_reader field_read_name;  /* letters, digits, - and _ */
field_reader field_read_path;  /* of a file that can be read */
field_reader field_read_topic; /* without wildcards; a slash at the end is dropped */

#endif
