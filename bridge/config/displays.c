/* A chain's list of displays. */
#include "sections.h"

#include <stdlib.h>
#include <string.h>

#define DISPLAY(member) FIELD_AT(struct config_display, member)

/* One item of the list, which may stand for a range of displays. */
struct display_item {
    struct config_display display; /* comes first, so that the table's offsets fit both structs */
    struct sicp_ids ids;
};

const struct config_display *config_find_display(const struct config_chain *chain, int id)
{
    for (size_t i = 0; i < chain->display_count; i++) {
        if (chain->displays[i].id == id) {
            return &chain->displays[i];
        }
    }
    return NULL;
}

static bool parse_ids(struct reader *reader, const struct node *node, struct sicp_ids *ids)
{
    return fields_expect(reader, node, NODE_TEXT, "id") &&
           (sicp_ids_parse(node->text, ids, reader->error) || node_blame(node, reader->error));
}

static bool read_ids(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    struct display_item *item = target;
    (void)field;
    return parse_ids(reader, node, &item->ids);
}

static const struct sicp_property *source_of(const struct sicp_model *model)
{
    return sicp_model_find(model, "source", NULL);
}

/* A display that is yet to be identified may be any model. */
static bool may_be(const struct config_display *display, const struct sicp_model *model)
{
    return (!display->model || display->model == model) && source_of(model);
}

static const char *find_source(struct reader *reader, const struct config_display *display,
                               const struct node *key)
{
    const struct sicp_library *library = &reader->config->library;
    for (size_t i = 0; i < library->count; i++) {
        if (may_be(display, library->models[i])) {
            const struct sicp_options *options = &source_of(library->models[i])->options;
            int position = sicp_options_find(options, key->text);
            if (position != SICP_UNKNOWN) {
                return options->items[position].name;
            }
        }
    }
    if (display->model && source_of(display->model)) {
        sicp_value_parse(source_of(display->model), key->text, NULL, reader->error);
        node_blame(key, reader->error);
    } else {
        node_fail(key, reader->error,
                  "no source is called \"%s\"; a display's page and \"sicp2mqtt models MODEL\" "
                  "list its sources",
                  text_excerpt(key->text).text);
    }
    return NULL;
}

/* The name that state shows for a source must select that same source when it is sent back. */
static bool check_unambiguous(struct reader *reader, const struct config_display *display,
                              const struct node *place)
{
    const struct sicp_library *library = &reader->config->library;
    struct sicp_value_context context = {&display->source_names, SICP_UNKNOWN, SICP_UNKNOWN};
    for (size_t i = 0; i < library->count; i++) {
        const struct sicp_property *source = source_of(library->models[i]);
        size_t count = may_be(display, library->models[i]) ? source->options.count : 0;
        for (int value = 0; value < (int)count; value++) {
            struct sicp_value_text shown = sicp_value_format(source, value, &display->source_names);
            if (sicp_value_parse(source, shown.text, &context, reader->error) != value) {
                return node_fail(place, reader->error,
                                 "two sources of model %s would be called "
                                 "\"%s\"; give each its own name",
                                 library->models[i]->name, shown.text);
            }
        }
    }
    return true;
}

static bool read_source_names(struct reader *reader, const struct field *field,
                              const struct node *node, void *target)
{
    struct arena *arena = &reader->config->arena;
    struct config_display *display = target;
    struct sicp_source_name *items = arena_new(arena, node->count, sizeof *items);
    size_t count = 0;
    if (!fields_expect(reader, node, NODE_MAP, field->key)) {
        return false;
    }
    for (const struct entry *entry = node->first; entry; entry = entry->next) {
        const char *source = find_source(reader, display, entry->key);
        if (!source || !property_check_option_name(reader, entry->value)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            if (text_same_name(items[i].source, source)) {
                return node_fail(entry->key, reader->error, "%s is named twice; keep one", source);
            }
        }
        const char *shown = text_trim(arena_copy_string(arena, entry->value->text));
        items[count++] = (struct sicp_source_name){source, shown};
    }
    display->source_names = (struct sicp_source_names){items, count};
    return check_unambiguous(reader, display, node);
}

static void print_source_names(struct printer printer, const char *key, const void *whole_struct)
{
    const struct config_display *display = whole_struct;
    (void)key;
    sicp_value_add_source_names(printer.json, &display->source_names);
}

static const struct field source_name_fields[] = {
    {NULL, FIELD_TEXT, FIELD_AT(struct sicp_source_name, source)},
    {NULL, FIELD_TEXT, FIELD_AT(struct sicp_source_name, shown)},
    {0},
};

const struct field display_fields[] = {
    {"id", FIELD_INTEGER, DISPLAY(id), .read_struct = read_ids, .required = true},
    {"name", FIELD_TEXT, DISPLAY(name)},
    {"model", FIELD_MODEL, DISPLAY(model), .on_change = FIELD_APPLIES_IN_PLACE},
    {"area", FIELD_TEXT, DISPLAY(area)},
    {"source_names", FIELD_LIST,
     FIELD_ITEMS_AT(struct config_display, source_names.items, source_names.count),
     .fields = source_name_fields, .read_struct = read_source_names, .print = print_source_names},
    {0},
};

static bool add_item(struct reader *reader, const struct node *node, struct config_chain *chain)
{
    struct display_item item = {.display.model = chain->settings.model};
    /* A bare ID is short for {id: ID}. */
    const struct node *map =
        node->kind == NODE_TEXT ? node_with(reader->scratch, NULL, "id", node) : node;
    if (!fields_read(reader, map, "a display", display_fields, &item)) {
        return false;
    }
    for (size_t i = 0; i < item.ids.count; i++) {
        struct config_display display = item.display;
        display.id = item.ids.items[i];
        if (config_find_display(chain, display.id)) {
            return node_fail(node, reader->error,
                             "duplicate ID %d in chain \"%s\"; list each "
                             "display once",
                             display.id, chain->name);
        }
        if (display.name && item.ids.count > 1) {
            char name[256];
            text_format(name, sizeof name, "%s %d", display.name, display.id);
            display.name = arena_copy_string(&reader->config->arena, name);
        }
        chain->displays[chain->display_count++] = display;
    }
    return true;
}

bool displays_read(struct reader *reader, const struct field *field, const struct node *node,
                   void *target)
{
    struct config_chain *chain = target;
    (void)field;
    chain->displays = arena_new(&reader->config->arena, SICP_ID_MAX, sizeof *chain->displays);
    const struct entry *entry = fields_as_list(reader, node)->first;
    while (entry && add_item(reader, entry->value, chain)) {
        entry = entry->next;
    }
    return !entry;
}

static struct config_display default_display(const struct config_chain *chain, int id)
{
    struct config_display display = {.id = id, .model = chain->settings.model};
    fields_set_defaults(display_fields, &display);
    return display;
}

bool displays_select(struct reader *reader, const struct node *ids, struct config_chain *chain)
{
    struct sicp_ids wanted;
    if (!parse_ids(reader, ids, &wanted)) {
        return false;
    }
    const struct config_chain listed = *chain;
    chain->displays = arena_new(&reader->config->arena, wanted.count, sizeof *chain->displays);
    chain->display_count = wanted.count;
    for (size_t i = 0; i < wanted.count; i++) {
        const struct config_display *display = config_find_display(&listed, wanted.items[i]);
        chain->displays[i] = display ? *display : default_display(chain, wanted.items[i]);
    }
    return true;
}
