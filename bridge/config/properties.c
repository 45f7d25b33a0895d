/* One property in a model file. */
#include "sections.h"

#include <ctype.h>
#include <string.h>

#define MAX_OPTIONS 64
#define PROPERTY_FIELD(member) offsetof(struct sicp_property, member)
#define ENTITY_FIELD(member) offsetof(struct sicp_entity, member)

static bool check_code(struct reader *reader, const struct node *node, size_t size)
{
    size_t length = 0;
    while (isgraph((unsigned char)node->text[length])) {
        length++;
    }
    return (node->kind == NODE_TEXT && length == size && !node->text[length]) ||
           node_fail(node, reader->error,
                     "\"%s\" is not a code of exactly %zu ASCII characters, as "
                     "the display's manual gives it",
                     text_excerpt(node->text).text, size);
}

static bool read_code(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    return (node->kind == NODE_NULL || check_code(reader, node, (size_t)field->max)) &&
           field_text(reader, field, node, target);
}

static bool read_command(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    size_t length = strspn(node->text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");
    if (node->kind != NODE_NULL && (length != SICP_COMMAND_SIZE || node->text[length])) {
        return node_fail(node, reader->error,
                         "%s takes a command of three capitals, such as VOL, "
                         "not \"%s\"",
                         field->key, text_excerpt(node->text).text);
    }
    if (strcmp(field->key, "read") == 0 && strcmp(node->text, "PWR") == 0) {
        return node_fail(node, reader->error,
                         "the manuals forbid reading with PWR; power is read "
                         "with PWS");
    }
    return field_text(reader, field, node, target);
}

bool property_check_option_name(struct reader *reader, const struct node *name)
{
    /* To Home Assistant, "None" means that the state is unknown. */
    if (name->kind != NODE_TEXT || text_same_name(name->text, "") ||
        text_same_name(name->text, "none") || strlen(name->text) > SICP_MAX_NAME ||
        text_has_control_character(name->text)) {
        return node_fail(name, reader->error,
                         "a value's name must be one line of 1 to %d bytes, "
                         "other than None; put it in 'quotes' if it has punctuation",
                         SICP_MAX_NAME);
    }
    return true;
}

/* `options` maps names to codes, and `also_reads` codes to names. */
static bool read_options(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    struct arena *arena = &reader->config->arena;
    struct sicp_option *items = arena_new(arena, node->count, sizeof *items);
    struct sicp_options *options = target;
    bool by_name = strcmp(field->key, "options") == 0;
    *options = (struct sicp_options){items, 0};
    if (node->kind != NODE_NULL && !fields_expect(reader, node, NODE_MAP, field->key)) {
        return false;
    }
    if (node->count > MAX_OPTIONS) {
        return node_fail(node, reader->error, "more than %d options", MAX_OPTIONS);
    }
    for (const struct entry *entry = node->first; entry; entry = entry->next) {
        const struct node *name = by_name ? entry->key : entry->value;
        const struct node *code = by_name ? entry->value : entry->key;
        if (!property_check_option_name(reader, name) ||
            !check_code(reader, code, SICP_CODE_SIZE)) {
            return false;
        }
        for (size_t i = 0; by_name && i < options->count; i++) {
            if (text_same_name(items[i].name, name->text) || !strcmp(items[i].code, code->text)) {
                return node_fail(name, reader->error,
                                 "\"%s\" repeats the name or the code of "
                                 "\"%s\"; give each option its own",
                                 name->text, items[i].name);
            }
        }
        items[options->count++] = (struct sicp_option){
            text_trim(arena_copy_string(arena, name->text)), arena_copy_string(arena, code->text)};
    }
    return true;
}

static bool read_like(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    struct sicp_property *property = target;
    const struct sicp_property *pattern =
        reader->vocabulary ? sicp_model_find(reader->vocabulary, node->text, NULL) : NULL;
    if (!pattern) {
        return node_fail(node, reader->error,
                         "%s takes the name of a built-in property, such as "
                         "volume, not \"%s\"",
                         field->key, text_excerpt(node->text).text);
    }
    const char *name = property->name;
    *property = *pattern;
    property->name = name;
    return true;
}

static bool read_precedence(struct reader *reader, const struct node *list,
                            struct sicp_options *precedence)
{
    struct arena *arena = &reader->config->arena;
    struct sicp_option *items = arena_new(arena, list->count, sizeof *items);
    *precedence = (struct sicp_options){items, 0};
    for (const struct entry *entry = list->first; entry; entry = entry->next) {
        if (!property_check_option_name(reader, entry->value)) {
            return false;
        }
        items[precedence->count++].name = arena_copy_string(arena, entry->value->text);
    }
    return true;
}

static bool read_in_group(struct reader *reader, const struct field *field, const struct node *node,
                          void *target)
{
    struct sicp_property *property = target;
    bool listed = node->kind == NODE_LIST;
    property->combining = SICP_COMBINE_BY_PRECEDENCE;
    if (listed ? !read_precedence(reader, node, &property->precedence)
               : !field_word(reader, field, node, &property->combining)) {
        return false;
    }
    bool fits = !property->write && property->type == (listed ? SICP_CHOICE : SICP_NUMBER);
    return fits || property->combining == SICP_COMBINE_SAME ||
           node_fail(node, reader->error,
                     "in_group is for what is only read: highest or mean for a number, and for a "
                     "choice a list of its options, the worst first");
}

static bool read_icon(struct reader *reader, const struct field *field, const struct node *node,
                      void *target)
{
    if (node->kind != NODE_NULL && (!strchr(node->text, ':') || !text_is_word(node->text, ":-_"))) {
        return node_fail(node, reader->error,
                         "icon takes a name such as mdi:television, not \"%s\"",
                         text_excerpt(node->text).text);
    }
    return field_text(reader, field, node, target);
}

static bool read_category(struct reader *reader, const struct field *field, const struct node *node,
                          void *target)
{
    const char **category = target;
    int position = 0;
    bool ok = node->kind == NODE_NULL || field_word(reader, field, node, &position);
    *category = node->kind == NODE_NULL ? NULL : field->words[position];
    return ok;
}

static const char *const categories[] = {"config", "diagnostic", NULL};
static const char *const combinings[] = {"same", "highest", "mean", NULL};

static const struct field entity_fields[] = {
    {"name", field_text, ENTITY_FIELD(name), .erasable = true},
    {"icon", read_icon, ENTITY_FIELD(icon), .erasable = true},
    {"device_class", field_text, ENTITY_FIELD(device_class), .erasable = true},
    {"category", read_category, ENTITY_FIELD(category), .words = categories, .erasable = true},
    {"enabled", field_boolean, .offset = ENTITY_FIELD(enabled)},
    {"hidden", field_boolean, .offset = ENTITY_FIELD(hidden)},
    {"slider", field_boolean, .offset = ENTITY_FIELD(slider)},
    {0},
};

static const struct field property_fields[] = {
    {"like", .read = read_like},
    {"type", field_word, PROPERTY_FIELD(type), .words = sicp_type_names},
    {"write", read_command, PROPERTY_FIELD(write), .erasable = true},
    {"read", read_command, PROPERTY_FIELD(read), .erasable = true},
    {"poll", field_word, PROPERTY_FIELD(poll), .words = sicp_poll_class_names},
    {"options", read_options, .offset = PROPERTY_FIELD(options)},
    {"also_reads", read_options, PROPERTY_FIELD(also_reads), .erasable = true},
    {"min", field_integer, PROPERTY_FIELD(min), .max = 9999},
    {"max", field_integer, PROPERTY_FIELD(max), .max = 9999},
    {"digits", field_integer, PROPERTY_FIELD(digits), .min = 3, .max = 4},
    {"index", field_integer, PROPERTY_FIELD(index), .max = 9},
    {"unit", field_text, PROPERTY_FIELD(unit), .erasable = true},
    {"read_data", read_code, PROPERTY_FIELD(read_data), .max = SICP_DATA_SIZE, .erasable = true},
    {"ack", read_code, PROPERTY_FIELD(ack), .max = SICP_CODE_SIZE, .erasable = true},
    {"destructive", field_boolean, .offset = PROPERTY_FIELD(destructive)},
    {"in_group", read_in_group, .words = combinings},
    {"entity", field_map, PROPERTY_FIELD(entity), .fields = entity_fields},
    {0},
};

bool property_read(struct reader *reader, const struct node *map, struct sicp_property *property)
{
    return fields_read(reader, map, "a property", property_fields, property);
}

/* Gives a switch the usual codes unless it has its own, and puts OFF before ON. */
static bool order_switch(struct arena *arena, struct sicp_options *options)
{
    int off = sicp_options_find(options, "OFF");
    int on = sicp_options_find(options, "ON");
    bool own_codes = options->count == 2 && off != SICP_UNKNOWN && on != SICP_UNKNOWN;
    if (options->count && !own_codes) {
        return false;
    }
    struct sicp_option *items = arena_new(arena, 2, sizeof *items);
    items[SICP_OFF] = (struct sicp_option){"OFF", own_codes ? options->items[off].code : "OFF"};
    items[SICP_ON] = (struct sicp_option){"ON", own_codes ? options->items[on].code : "-ON"};
    *options = (struct sicp_options){items, 2};
    return true;
}

static const char *flaw_in_values(struct arena *arena, struct sicp_property *property)
{
    bool listed = property->type == SICP_CHOICE || property->type == SICP_ACTION;
    if (property->type == SICP_SWITCH && !order_switch(arena, &property->options)) {
        return "is a switch, whose only options are ON and OFF; make it a choice";
    }
    if (property->type != SICP_SWITCH && listed != (property->options.count > 0)) {
        return listed ? "needs options, such as {HDMI1: HD1}" : "has options, so make it a choice";
    }
    for (size_t i = 0; i < property->also_reads.count; i++) {
        if (sicp_options_find(&property->options, property->also_reads.items[i].name) < 0) {
            return "has also_reads for an option that it lacks; correct that, or set it to null";
        }
    }
    if (property->min >= property->max || (property->digits == 3 && property->max > 999)) {
        return "needs min below max, and \"digits: 4\" to go above 999";
    }
    if (property->index != SICP_NO_INDEX &&
        (property->type != SICP_NUMBER || property->digits > 3)) {
        return "has an index, which only a number of 3 digits can have";
    }
    return NULL;
}

static const char *flaw_in_commands(const struct sicp_property *property)
{
    if (property->type == SICP_UNTYPED) {
        return "is not a built-in name, so it needs a type: switch, choice, number, time or action";
    }
    if (!property->write && !property->read) {
        return "needs a write or a read command, such as \"write: VOL\"";
    }
    if (property->type == SICP_ACTION && property->read) {
        return "is an action, which has nothing to read; remove read, or make it a choice";
    }
    bool resets = property->write && strcmp(property->write, "RST") == 0;
    if (property->destructive ? property->type != SICP_ACTION : resets) {
        return "erases settings, so it needs \"type: action\" and \"destructive: true\"";
    }
    return NULL;
}

bool property_complete(struct reader *reader, const struct node *place,
                       struct sicp_property *property)
{
    const char *flaw = flaw_in_commands(property);
    flaw = flaw ? flaw : flaw_in_values(&reader->config->arena, property);
    return !flaw || node_fail(place, reader->error, "%s %s", property->name, flaw);
}
