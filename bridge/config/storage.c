/* The section storage, and where the database is if the section does not say. */
#include "sections.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_HISTORY DAYS(400) /* so that a month can be compared with the year before */
#define STORAGE(member) FIELD_AT(struct config_storage, member)

static bool read_file(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    struct config_storage *storage = target;
    const char *text = NULL;
    bool on = true;
    if (!field_read_text(reader, field, node, &text)) {
        return false;
    }
    if (!text || parse_boolean(text, &on)) {
        storage->is_default = on;
        return true;
    }
    storage->is_default = false;
    storage->file = fields_resolve_path(reader, node);
    return !text_equals(storage->file, reader->config->path) ||
           node_fail(node, reader->error,
                     "file names the configuration itself; give the database a file of its own, "
                     "such as sicp2mqtt.db");
}

static void print_file(struct printer printer, const char *key, const void *whole_struct)
{
    const struct config_storage *storage = whole_struct;
    cJSON_AddStringToObject(printer.json, key, storage->file ? storage->file : "off");
}

static bool read_history(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    const char *text = NULL;
    usec_t *history = target;
    return field_read_text(reader, field, node, &text) &&
           ((text && parse_long_duration(text, history) && *history >= SECONDS(1)) ||
            node_fail(node, reader->error,
                      "history takes a duration with its unit (d, h, m, s), such as 400d; not "
                      "\"%s\". To keep nothing, write \"storage: off\"",
                      text_excerpt(node->text).text));
}

const struct field storage_fields[] = {
    {"file", FIELD_TEXT, STORAGE(file), .read_struct = read_file, .print = print_file, .max = 1024,
     .on_change = FIELD_NEEDS_RESTART},
    {"history", FIELD_DURATION, STORAGE(history), .read = read_history},
    {NULL, FIELD_BOOLEAN, STORAGE(is_default), .on_change = FIELD_NEEDS_RESTART},
    {0},
};

/* /etc is not for data, and a file under /dev or /proc, such as /dev/stdin, has no real folder. */
static bool suits_a_database(const char *path)
{
    static const char *const trees[] = {"/etc/", "/dev/", "/proc/"};
    char *copy = memory_copy_string(path);
    char *folder = realpath(dirname(copy), NULL);
    struct text place = {0};
    text_append(&place, "%s/", folder ? folder : path);
    bool suits = true;
    for (size_t i = 0; i < COUNT_OF(trees); i++) {
        suits &= strncmp(place.data, trees[i], strlen(trees[i])) != 0;
    }
    suits |= strncmp(place.data, "/dev/shm/", strlen("/dev/shm/")) == 0;
    free(place.data);
    free(folder);
    free(copy);
    return suits;
}

static const char *default_file(struct config *config)
{
    const char *path = config->path;
    if (!path || !suits_a_database(path)) {
        return CONFIG_DEFAULT_DATABASE;
    }
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(name, '.');
    bool has_extension = dot && dot != name && strcmp(dot, ".db") != 0;
    int length = (int)(has_extension ? (size_t)(dot - path) : strlen(path));
    return arena_format(&config->arena, "%.*s.db", length, path);
}

void storage_section_complete(struct config *config, const struct node *map)
{
    struct config_storage *storage = &config->storage;
    storage->is_default |= !node_get(map, "file");
    if (storage->is_default) {
        storage->file = default_file(config);
    }
    if (!storage->history) {
        storage->history = DEFAULT_HISTORY;
    }
}
