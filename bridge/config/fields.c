#include "fields.h"

#include "util/did_you_mean.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DEFAULT_MAX_TEXT 200

/* ---- Helpers for all readers ---- */

const char *config_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

void fields_note(struct reader *reader, enum log_level level, const struct node *node,
                 const char *format, ...)
{
    struct error sentence = {.code = FAULT_OTHER};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(sentence.text, sizeof sentence.text, format, arguments);
    va_end(arguments);
    error_prefix(&sentence, "%s", node_place(node).text);
    struct config_note *note = arena_new(&reader->config->arena, 1, sizeof *note);
    note->level = level;
    note->text = arena_copy_string(&reader->config->arena, sentence.text);
    if (reader->last_note) {
        reader->last_note->next = note;
    } else {
        reader->config->notes = note;
    }
    reader->last_note = note;
}

bool fields_expect(struct reader *reader, const struct node *node, enum node_kind kind,
                   const char *what)
{
    static const char *const shapes[] = {
        [NODE_TEXT] = "one value; put text that starts with { or [ in 'quotes'",
        [NODE_LIST] = "a list, with a - before each item",
        [NODE_MAP] = "keys and values, such as \"key: value\" with a space after the colon",
    };
    bool fits = kind == NODE_MAP ? node_is_map(node) : node->kind == kind;
    return fits || node_fail(node, reader->error, "%s takes %s", what, shapes[kind]);
}

const struct node *fields_as_list(struct reader *reader, const struct node *node)
{
    if (node->kind == NODE_LIST) {
        return node;
    }
    struct node *list = node_new(reader->scratch, NODE_LIST, node->origin);
    node_append(reader->scratch, list, NULL, node);
    return list;
}

const char *fields_resolve_path(struct reader *reader, const struct node *node)
{
    const char *slash = node->line && node->text[0] != '/' ? strrchr(node->origin, '/') : NULL;
    struct text path = {0};
    text_append(&path, "%.*s%s", slash ? (int)(slash - node->origin) + 1 : 0, node->origin,
                node->text);
    const char *result = arena_copy_string(&reader->config->arena, path.data);
    free(path.data);
    return result;
}

/* ---- Reading one value ---- */

/* The node's text without spaces around it, or NULL with an error. */
static const char *trimmed(struct reader *reader, const struct field *field,
                           const struct node *node)
{
    return fields_expect(reader, node, NODE_TEXT, field->key)
               ? text_trim(arena_copy_string(reader->scratch, node->text))
               : NULL;
}

static bool refuse_value(struct reader *reader, const struct field *field, const struct node *node,
                         const char *allowed)
{
    return node_fail(node, reader->error, "%s takes %s, not \"%s\"", field->key, allowed,
                     text_excerpt(node->text).text);
}

bool field_read_text(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    const char **string = target;
    const char *text = node->kind == NODE_NULL ? "" : trimmed(reader, field, node);
    size_t limit = field->max ? (size_t)field->max : DEFAULT_MAX_TEXT;
    if (!text) {
        return false;
    }
    if (strlen(text) > limit || text_has_control_character(text) ||
        !text_is_utf8(text, strlen(text))) {
        return node_fail(node, reader->error, "%s takes one line of UTF-8 text, up to %zu bytes",
                         field->key, limit);
    }
    if (!*text && field->required) {
        return node_fail(node, reader->error, "%s is empty; give it a value", field->key);
    }
    if (node_oddity(node)) {
        fields_note(reader, LOG_WARNING, node, "%s", node_oddity(node));
    }
    *string = *text ? arena_copy_string(&reader->config->arena, text) : NULL;
    return true;
}

bool config_is_name(const char *text)
{
    return text_is_word(text, "-_") && strlen(text) <= CONFIG_MAX_NAME;
}

bool field_read_name(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    const char *text = trimmed(reader, field, node);
    if (text && !config_is_name(text)) {
        return refuse_value(reader, field, node, "up to 48 of the letters A to Z, digits, - and _");
    }
    return text && field_read_text(reader, field, node, target);
}

static bool read_integer(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    const char *text = trimmed(reader, field, node);
    char allowed[64];
    text_format(allowed, sizeof allowed, "a whole number from %d to %d", field->min, field->max);
    return text && (parse_integer(text, field->min, field->max, target) ||
                    refuse_value(reader, field, node, allowed));
}

static bool read_boolean(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    const char *text = trimmed(reader, field, node);
    return text &&
           (parse_boolean(text, target) || refuse_value(reader, field, node, "true or false"));
}

static bool read_duration(struct reader *reader, const struct field *field, const struct node *node,
                          void *target)
{
    const char *text = trimmed(reader, field, node);
    usec_t *duration = target;
    char allowed[96];
    text_format(allowed, sizeof allowed, "a duration with its unit (ms, s, m, h), from %dms to %ds",
                field->min, field->max / 1000);
    return text && ((parse_duration(text, duration) && *duration >= MILLISECONDS(field->min) &&
                     *duration <= MILLISECONDS(field->max)) ||
                    refuse_value(reader, field, node, allowed));
}

bool field_read_word(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    const char *text = trimmed(reader, field, node);
    struct text words = {0};
    int position = 0;
    for (; text && field->words[position]; position++) {
        if (text_same_name(field->words[position], text)) {
            break;
        }
        text_append(&words, "%s%s", position ? ", " : "one of ", field->words[position]);
    }
    bool ok = text && (field->words[position] || refuse_value(reader, field, node, words.data));
    memcpy(target, &position, sizeof position);
    free(words.data);
    return ok;
}

bool field_read_model(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    const struct sicp_model **model = target;
    const char *text = trimmed(reader, field, node);
    if (!text) {
        return false;
    }
    *model = sicp_library_find(&reader->config->library, text, reader->error);
    return *model || node_blame(node, reader->error);
}

bool field_read_path(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    const char **path = target;
    if (!field_read_text(reader, field, node, target)) {
        return false;
    }
    *path = *path ? fields_resolve_path(reader, node) : NULL;
    struct stat status;
    if (*path && stat(*path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return node_fail(node, reader->error,
                         "%s %s is a folder; name the file itself. Docker makes a folder where the "
                         "file to be mounted is missing, so check its path on the host too",
                         field->key, *path);
    }
    return !*path || access(*path, R_OK) == 0 ||
           node_fail(node, reader->error,
                     "cannot read %s %s: %s; check the path, and that user "
                     "%u may read it",
                     field->key, *path, strerror(errno), geteuid());
}

bool field_read_topic(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    const char **topic = target;
    if (!field_read_text(reader, field, node, target)) {
        return false;
    }
    size_t length = *topic ? strlen(*topic) : 0;
    if (!length || strpbrk(*topic, "+#") || strchr("/$", **topic) || strstr(*topic, "//")) {
        return node_fail(node, reader->error,
                         "%s takes a topic such as sicp2mqtt or site/displays: without + and #, "
                         "and not starting with / or $",
                         field->key);
    }
    *topic =
        arena_copy_bytes(&reader->config->arena, *topic, length - ((*topic)[length - 1] == '/'));
    return true;
}

/* ---- Walking a table ---- */

const void *field_value(const struct field *field, const void *object)
{
    const void *member = (const char *)object + field->offset;
    return field->type == FIELD_LIST ? *(const void *const *)member : member;
}

size_t field_item_count(const struct field *field, const void *object)
{
    return *(const size_t *)((const char *)object + field->count_offset);
}

const struct field *fields_find(const struct field *fields, const char *key)
{
    while (fields->key && strcmp(fields->key, key) != 0) {
        fields++;
    }
    return fields->key ? fields : NULL;
}

static bool refuse_key(struct reader *reader, const struct node *key, const char *what,
                       const struct field *fields)
{
    struct did_you_mean nearest = {.word = key->text};
    struct text keys = {0};
    for (; fields->key; fields++) {
        did_you_mean_offer(&nearest, fields->key);
        text_append_item(&keys, fields->key);
    }
    /* In "password:secret" without its space, the secret is a part of the key. */
    char shown[sizeof(struct excerpt)];
    text_format(shown, sizeof shown, "%s", text_excerpt(key->text).text);
    shown[strcspn(shown, ":= ")] = '\0';
    node_fail(key, reader->error,
              "unknown key \"%s\"%s in %s; did you mean \"%s\"? The keys are %s", shown,
              strpbrk(key->text, ":=") ? " (write \"key: value\", with the space)" : "", what,
              nearest.best, keys.data);
    free(keys.data);
    return false;
}

static bool check_keys(struct reader *reader, const struct node *map, const char *what,
                       const struct field *fields)
{
    const struct field *previous = NULL;
    for (const struct entry *entry = map->first; entry; entry = entry->next) {
        const struct field *field = fields_find(fields, entry->key->text);
        if (!field && previous && previous->secrecy != FIELD_PUBLIC &&
            entry->value->kind == NODE_NULL) {
            return node_fail(entry->key, reader->error,
                             "a comma cuts %s short; put the whole value in 'quotes'",
                             previous->key);
        }
        if (!field) {
            return refuse_key(reader, entry->key, what, fields);
        }
        previous = field;
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by the tables */
void fields_set_defaults(const struct field *fields, void *object)
{
    for (const struct field *field = fields; field->key; field++) {
        void *member = (char *)object + field->offset;
        if (field->type == FIELD_MAP) {
            fields_set_defaults(field->fields, member);
        } else if (field->default_text) {
            *(const char **)member = field->default_text;
        } else if (field->default_number && field->type == FIELD_BOOLEAN) {
            *(bool *)member = true;
        } else if (field->default_number && field->type == FIELD_DURATION) {
            *(usec_t *)member = MILLISECONDS(field->default_number);
        } else if (field->default_number) {
            *(int *)member = field->default_number;
        }
    }
}

static bool read_map(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    return fields_read(reader, node, field->key, field->fields, target);
}

static bool read_value(struct reader *reader, const struct field *field, const struct node *node,
                       void *object)
{
    static field_reader *const by_type[] = {
        [FIELD_TEXT] = field_read_text, [FIELD_INTEGER] = read_integer,
        [FIELD_BOOLEAN] = read_boolean, [FIELD_DURATION] = read_duration,
        [FIELD_WORD] = field_read_word, [FIELD_MODEL] = field_read_model,
        [FIELD_MAP] = read_map,
    };
    if (field->read_struct) {
        return field->read_struct(reader, field, node, object);
    }
    field_reader *read_member = field->read ? field->read : by_type[field->type];
    return read_member(reader, field, node, (char *)object + field->offset);
}

bool fields_read_only(struct reader *reader, const struct node *map, const char *what,
                      const struct field *fields, const char *key, void *object)
{
    if ((map->kind != NODE_NULL && !fields_expect(reader, map, NODE_MAP, what)) ||
        !check_keys(reader, map, what, fields)) {
        return false;
    }
    fields_set_defaults(fields, object);
    for (const struct field *field = fields; field->key; field++) {
        const struct entry *entry = node_find(map, field->key);
        bool given = entry && (entry->value->kind != NODE_NULL || field->erasable);
        bool wanted = !key || strcmp(field->key, key) == 0;
        if (!given && field->required) {
            return node_fail(map, reader->error, "%s needs \"%s\"; add it", what, field->key);
        }
        if (given && wanted && !read_value(reader, field, entry->value, object)) {
            return false;
        }
    }
    return true;
}

bool fields_read(struct reader *reader, const struct node *map, const char *what,
                 const struct field *fields, void *object)
{
    return fields_read_only(reader, map, what, fields, NULL, object);
}
