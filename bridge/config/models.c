/* The section models, and the built-in model files, which are read in the same way. */
#include "config/document.h"
#include "sections.h"
#include "util/embedded_file.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define MODEL(member) FIELD_AT(struct sicp_model, member)

/* The YAML files that cmake/embed.cmake compiles in, in this order, and ended by a NULL path. */
extern const struct embedded_file builtin_files[];
enum {
    BUILTIN_VOCABULARY,
    BUILTIN_UNIDENTIFIED,
    BUILTIN_FIRST_MODEL,
};

/* A model while it is being read. */
struct model_draft {
    struct sicp_model model; /* comes first, so that the table's offsets fit both structs */
    struct sicp_property properties[SICP_MAX_PROPERTIES];
    bool is_vocabulary;
};

static bool read_extends(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    struct model_draft *draft = target;
    const struct sicp_model *base = NULL;
    if (!field_read_model(reader, field, node, &base)) {
        return false;
    }
    draft->model = *base;
    draft->model.properties = draft->properties;
    memcpy(draft->properties, base->properties, base->property_count * sizeof *base->properties);
    return true;
}

static bool read_without(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    struct model_draft *draft = target;
    if (!draft->model.property_count) {
        return node_fail(node, reader->error, "%s needs extends, to take from", field->key);
    }
    for (const struct entry *entry = fields_as_list(reader, node)->first; entry;
         entry = entry->next) {
        const struct sicp_property *property =
            sicp_model_find(&draft->model, entry->value->text, reader->error);
        if (!property) {
            return node_blame(entry->value, reader->error);
        }
        size_t position = sicp_model_position(&draft->model, property);
        if (position == 0) {
            return node_fail(entry->value, reader->error, "no model can do without power");
        }
        memmove(&draft->properties[position], &draft->properties[position + 1],
                (--draft->model.property_count - position) * sizeof *property);
    }
    return true;
}

/* A new property starts as the vocabulary describes its name. */
static struct sicp_property blank_property(const struct reader *reader, const char *name)
{
    const struct sicp_property *known =
        reader->vocabulary ? sicp_model_find(reader->vocabulary, name, NULL) : NULL;
    if (known) {
        return *known;
    }
    return (struct sicp_property){.name = arena_copy_string(&reader->config->arena, name),
                                  .type = SICP_UNTYPED,
                                  .poll = SICP_POLL_SLOW,
                                  .digits = 3,
                                  .index = SICP_NO_INDEX,
                                  .max = 100,
                                  .entity.enabled = true};
}

static struct sicp_property *find_or_add(struct reader *reader, struct model_draft *draft,
                                         const struct node *key)
{
    const struct sicp_property *found = sicp_model_find(&draft->model, key->text, NULL);
    size_t length = strspn(key->text, "abcdefghijklmnopqrstuvwxyz0123456789_");
    if (found) {
        return &draft->properties[sicp_model_position(&draft->model, found)];
    }
    if (key->text[length] || key->text[0] < 'a' || length > CONFIG_MAX_NAME ||
        text_same_name(key->text, "request_id")) {
        node_fail(key, reader->error,
                  "\"%s\" cannot name a property; use up to 48 small letters, "
                  "digits and _, such as hdmi_format",
                  text_excerpt(key->text).text);
        return NULL;
    }
    if (draft->model.property_count == SICP_MAX_PROPERTIES) {
        node_fail(key, reader->error, "more than %d properties in one model", SICP_MAX_PROPERTIES);
        return NULL;
    }
    struct sicp_property *property = &draft->properties[draft->model.property_count++];
    *property = blank_property(reader, key->text);
    return property;
}

static bool same_command(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

/* Replies carry only a command and an index, so no two properties may share both. */
static bool check_distinct(struct reader *reader, const struct node *place,
                           const struct model_draft *draft, const struct sicp_property *property)
{
    for (size_t i = 0; i < draft->model.property_count; i++) {
        const struct sicp_property *other = &draft->properties[i];
        bool shared = same_command(other->write, property->write) ||
                      same_command(other->read, property->read) ||
                      same_command(other->write, property->read) ||
                      same_command(other->read, property->write);
        bool indexed = other->index != property->index && other->index != SICP_NO_INDEX &&
                       property->index != SICP_NO_INDEX;
        if (other != property && shared && !indexed) {
            return node_fail(place, reader->error,
                             "%s uses the same command as %s; give each its "
                             "own command or index",
                             property->name, other->name);
        }
    }
    return true;
}

static bool read_properties(struct reader *reader, const struct field *field,
                            const struct node *node, void *target)
{
    struct model_draft *draft = target;
    if (!fields_expect(reader, node, NODE_MAP, field->key)) {
        return false;
    }
    for (const struct entry *entry = node->first; entry; entry = entry->next) {
        struct sicp_property *property = find_or_add(reader, draft, entry->key);
        if (!property ||
            !fields_read(reader, entry->value, "a property", property_fields, property)) {
            return false;
        }
        if (!draft->is_vocabulary && (!property_complete(reader, entry->key, property) ||
                                      !check_distinct(reader, entry->key, draft, property))) {
            return false;
        }
    }
    return true;
}

const struct field model_fields[] = {
    {"extends", FIELD_UNSTORED, .read_struct = read_extends},
    {"name", FIELD_TEXT, MODEL(name), .read = field_read_name, .required = true},
    {"maker", FIELD_TEXT, MODEL(maker)},
    {"description", FIELD_TEXT, MODEL(description)},
    {"without", FIELD_UNSTORED, .read_struct = read_without},
    {"properties", FIELD_LIST, FIELD_ITEMS_AT(struct sicp_model, properties, property_count),
     .fields = property_fields, .read_struct = read_properties},
    {0},
};

static bool put_power_first(struct reader *reader, const struct node *place,
                            struct model_draft *draft)
{
    const struct sicp_property *found = sicp_model_find(&draft->model, "power", NULL);
    if (!found || found->type != SICP_SWITCH || !found->write || found->destructive) {
        return node_fail(place, reader->error,
                         "a model needs the switch \"power: {write: PWR}\" "
                         "among its properties, or extends to inherit it");
    }
    struct sicp_property power = *found;
    memmove(draft->properties + 1, draft->properties,
            sicp_model_position(&draft->model, found) * sizeof power);
    draft->properties[0] = power;
    return true;
}

static const struct sicp_model *read_model(struct reader *reader, const struct node *map,
                                           bool is_vocabulary)
{
    struct model_draft draft = {.is_vocabulary = is_vocabulary};
    draft.model.properties = draft.properties;
    bool ok = false;
    if (is_vocabulary) { /* that file holds nothing but properties */
        ok = read_properties(reader, fields_find(model_fields, "properties"), map, &draft);
    } else {
        ok = fields_read(reader, map, "a model", model_fields, &draft) &&
             put_power_first(reader, map, &draft);
    }
    if (!ok) {
        return NULL;
    }
    struct arena *arena = is_vocabulary ? reader->scratch : &reader->config->arena;
    size_t size = draft.model.property_count * sizeof *draft.properties;
    struct sicp_model *model = arena_new(arena, 1, sizeof *model);
    *model = draft.model;
    model->properties = memcpy(arena_new(arena, 1, size), draft.properties, size);
    return model;
}

/* A user's model replaces a built-in one of its name, so a new release can never clash with it. */
static bool add_model(struct reader *reader, const struct node *map)
{
    struct sicp_library *library = &reader->config->library;
    const struct sicp_model *model = read_model(reader, map, false);
    size_t position = 0;
    if (!model) {
        return false;
    }
    while (position < library->count &&
           !text_same_name(library->models[position]->name, model->name)) {
        position++;
    }
    if (position == SICP_MAX_MODELS) {
        return node_fail(map, reader->error, "more than %d models", SICP_MAX_MODELS);
    }
    library->models[position] = model;
    library->count += position == library->count;
    return true;
}

/* Looks among the other `maps` for the model that `map` names under `key`. Returns its name. */
static const struct node *find_named(const struct node **maps, size_t count, const struct node *map,
                                     const char *key)
{
    const struct node *wanted = node_get(map, key);
    for (size_t i = 0; wanted && i < count; i++) {
        const struct node *name = node_get(maps[i], "name");
        if (maps[i] != map && name && text_same_name(name->text, wanted->text)) {
            return name;
        }
    }
    return NULL;
}

/* Adds each model after the one that it extends, whatever their order. */
static bool add_models(struct reader *reader, const struct node **maps, size_t count)
{
    while (count) {
        size_t ready = 0;
        while (ready < count && find_named(maps, count, maps[ready], "extends")) {
            ready++;
        }
        if (ready == count) {
            return node_fail(node_get(maps[0], "extends"), reader->error,
                             "these models extend each other in a circle");
        }
        const struct node *duplicate = find_named(maps, count, maps[ready], "name");
        if (duplicate) {
            return node_fail(duplicate, reader->error,
                             "two models have this name; give each its own");
        }
        if (!add_model(reader, maps[ready])) {
            return false;
        }
        for (count--; ready < count; ready++) {
            maps[ready] = maps[ready + 1];
        }
    }
    return true;
}

bool models_load_builtin(struct reader *reader)
{
    const struct node *maps[SICP_MAX_MODELS] = {0};
    size_t count = 0;
    for (const struct embedded_file *file = builtin_files; file->path; file++) {
        maps[count] = document_parse_model(reader->scratch, file->path, file->text,
                                           strlen(file->text), reader->error);
        if (!maps[count++]) {
            return false;
        }
    }
    assert(count > BUILTIN_FIRST_MODEL);
    struct sicp_library *library = &reader->config->library;
    reader->vocabulary = read_model(reader, maps[BUILTIN_VOCABULARY], true);
    library->unidentified =
        reader->vocabulary ? read_model(reader, maps[BUILTIN_UNIDENTIFIED], false) : NULL;
    return library->unidentified &&
           add_models(reader, maps + BUILTIN_FIRST_MODEL, count - BUILTIN_FIRST_MODEL);
}

/* An item is a model, or the path of a file that holds one. */
static const struct node *load_item(struct reader *reader, const struct node *item)
{
    if (item->kind != NODE_TEXT) {
        return item;
    }
    const char *path = fields_resolve_path(reader, item);
    const struct node *map = NULL;
    struct text bytes = {0};
    if (reader->read_file(path, &bytes, reader->error)) {
        map = document_parse_model(reader->scratch, path, bytes.data, bytes.length, reader->error);
    }
    free(bytes.data);
    if (!map) {
        node_blame(item, reader->error);
    }
    return map;
}

bool models_read(struct reader *reader, const struct field *field, const struct node *node,
                 void *target)
{
    const struct node *maps[SICP_MAX_MODELS];
    size_t count = 0;
    (void)target;
    for (const struct entry *entry = fields_as_list(reader, node)->first; entry;
         entry = entry->next) {
        if (count == COUNT_OF(maps)) {
            return node_fail(node, reader->error, "more than %d %s", SICP_MAX_MODELS, field->key);
        }
        maps[count] = load_item(reader, entry->value);
        if (!maps[count++]) {
            return false;
        }
    }
    return add_models(reader, maps, count);
}
