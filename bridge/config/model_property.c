/* One property in a model file. */
#include "sections.h"

#include <ctype.h>
#include <string.h>

#define MAX_OPTIONS 64
#define PROPERTY(member) FIELD_AT(struct sicp_property, member)
#define ENTITY(member) FIELD_AT(struct sicp_entity, member)
#define OPTIONS(items, count)                                                                      \
    FIELD_ITEMS_AT(struct sicp_property, items, count), .fields = option_fields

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
           field_read_text(reader, field, node, target);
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
    return field_read_text(reader, field, node, target);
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
    struct sicp_property *property = target;
    bool by_name = strcmp(field->key, "options") == 0;
    struct sicp_options *options = by_name ? &property->options : &property->also_reads;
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
    bool ok = listed ? read_precedence(reader, node, &property->precedence)
                     : field_read_word(reader, field, node, &property->combining);
    if (!ok) {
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
    return field_read_text(reader, field, node, target);
}

static bool read_category(struct reader *reader, const struct field *field, const struct node *node,
                          void *target)
{
    const char **category = target;
    int position = 0;
    bool ok = node->kind == NODE_NULL || field_read_word(reader, field, node, &position);
    *category = node->kind == NODE_NULL ? NULL : field->words[position];
    return ok;
}

static const char *const categories[] = {"config", "diagnostic", NULL};
static const char *const combinings[] = {"same", "highest", "mean", NULL};

static const struct field entity_fields[] = {
    {"name", FIELD_TEXT, ENTITY(name), .erasable = true},
    {"icon", FIELD_TEXT, ENTITY(icon), .read = read_icon, .erasable = true},
    {"device_class", FIELD_TEXT, ENTITY(device_class), .erasable = true},
    {"category", FIELD_TEXT, ENTITY(category), .read = read_category, .words = categories,
     .erasable = true},
    {"enabled", FIELD_BOOLEAN, ENTITY(enabled)},
    {"hidden", FIELD_BOOLEAN, ENTITY(hidden)},
    {"slider", FIELD_BOOLEAN, ENTITY(slider)},
    {0},
};

static const struct field option_fields[] = {
    {NULL, FIELD_TEXT, FIELD_AT(struct sicp_option, name)},
    {NULL, FIELD_TEXT, FIELD_AT(struct sicp_option, code)},
    {0},
};

/* No row may have a default, which would replace what a property inherits; see blank_property(). */
const struct field property_fields[] = {
    {"like", FIELD_UNSTORED, .read_struct = read_like},
    {"type", FIELD_WORD, PROPERTY(type), .words = sicp_type_names},
    {"write", FIELD_TEXT, PROPERTY(write), .read = read_command, .erasable = true},
    {"read", FIELD_TEXT, PROPERTY(read), .read = read_command, .erasable = true},
    {"poll", FIELD_WORD, PROPERTY(poll), .words = sicp_poll_class_names},
    {"options", FIELD_LIST, OPTIONS(options.items, options.count), .read_struct = read_options},
    {"also_reads", FIELD_LIST, OPTIONS(also_reads.items, also_reads.count),
     .read_struct = read_options, .erasable = true},
    {"min", FIELD_INTEGER, PROPERTY(min), .max = 9999},
    {"max", FIELD_INTEGER, PROPERTY(max), .max = 9999},
    {"digits", FIELD_INTEGER, PROPERTY(digits), .min = 3, .max = 4},
    {"index", FIELD_INTEGER, PROPERTY(index), .max = 9},
    {"unit", FIELD_TEXT, PROPERTY(unit), .erasable = true},
    {"read_data", FIELD_TEXT, PROPERTY(read_data), .read = read_code, .max = SICP_DATA_SIZE,
     .erasable = true},
    {"ack", FIELD_TEXT, PROPERTY(ack), .read = read_code, .max = SICP_CODE_SIZE, .erasable = true},
    {"destructive", FIELD_BOOLEAN, PROPERTY(destructive)},
    {"in_group", FIELD_WORD, PROPERTY(combining), .read_struct = read_in_group,
     .words = combinings},
    {"entity", FIELD_MAP, PROPERTY(entity), .fields = entity_fields},
    {NULL, FIELD_TEXT, PROPERTY(name)},
    {NULL, FIELD_LIST, OPTIONS(precedence.items, precedence.count)},
    {0},
};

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

static const char *find_error_in_values(struct arena *arena, struct sicp_property *property)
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

static const char *find_error_in_commands(const struct sicp_property *property)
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
    const char *problem = find_error_in_commands(property);
    problem = problem ? problem : find_error_in_values(&reader->config->arena, property);
    return !problem || node_fail(place, reader->error, "%s %s", property->name, problem);
}
