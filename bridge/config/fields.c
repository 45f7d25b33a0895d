#include "fields.h"

#include "util/did_you_mean.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_MAX_TEXT 200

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
    *(reader->last_note ? &reader->last_note->next : &reader->config->notes) = note;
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
    return node->kind == kind || node_fail(node, reader->error, "%s takes %s", what, shapes[kind]);
}

static const struct field *find_field(const struct field *fields, const char *key)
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
        const struct field *field = find_field(fields, entry->key->text);
        if (!field && previous && previous->secret && entry->value->kind == NODE_NULL) {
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

bool fields_read(struct reader *reader, const struct node *map, const char *what,
                 const struct field *fields, void *object)
{
    if ((map->kind != NODE_NULL && !fields_expect(reader, map, NODE_MAP, what)) ||
        !check_keys(reader, map, what, fields)) {
        return false;
    }
    for (const struct field *field = fields; field->key; field++) {
        const struct entry *entry = node_find(map, field->key);
        bool given = entry && (entry->value->kind != NODE_NULL || field->erasable);
        if (!given && field->required) {
            return node_fail(map, reader->error, "%s needs \"%s\"; add it", what, field->key);
        }
        if (given && field->read &&
            !field->read(reader, field, entry->value, (char *)object + field->offset)) {
            return false;
        }
    }
    return true;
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

bool field_text(struct reader *reader, const struct field *field, const struct node *node,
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

bool field_name(struct reader *reader, const struct field *field, const struct node *node,
                void *target)
{
    const char *text = trimmed(reader, field, node);
    if (text && !config_is_name(text)) {
        return refuse_value(reader, field, node, "up to 48 of the letters A to Z, digits, - and _");
    }
    return text && field_text(reader, field, node, target);
}

bool field_integer(struct reader *reader, const struct field *field, const struct node *node,
                   void *target)
{
    const char *text = trimmed(reader, field, node);
    char allowed[64];
    text_format(allowed, sizeof allowed, "a whole number from %d to %d", field->min, field->max);
    return text && (parse_integer(text, field->min, field->max, target) ||
                    refuse_value(reader, field, node, allowed));
}

bool field_boolean(struct reader *reader, const struct field *field, const struct node *node,
                   void *target)
{
    const char *text = trimmed(reader, field, node);
    return text &&
           (parse_boolean(text, target) || refuse_value(reader, field, node, "true or false"));
}

bool field_duration(struct reader *reader, const struct field *field, const struct node *node,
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

bool field_word(struct reader *reader, const struct field *field, const struct node *node,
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

bool field_model(struct reader *reader, const struct field *field, const struct node *node,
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

bool field_map(struct reader *reader, const struct field *field, const struct node *node,
               void *target)
{
    return fields_read(reader, node, field->key, field->fields, target);
}
