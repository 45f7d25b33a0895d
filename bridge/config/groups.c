/* The section groups. */
#include "naming.h"
#include "sections.h"

#include <string.h>
#include <strings.h>

#define GROUP(member) FIELD_AT(struct config_group, member)
#define WALL(member) FIELD_AT(struct sicp_wall, member)
#define BEZEL .max = 999, .default_number = SICP_UNKNOWN, .on_change = FIELD_APPLIES_IN_PLACE

/* Moves `text` past "chain/", and returns that chain. An only chain need not be named. */
static const struct config_chain *parse_chain_prefix(struct reader *reader, const struct node *node,
                                                     char **text)
{
    const struct config *config = reader->config;
    char *slash = strrchr(*text, '/'); /* a title may hold one too */
    if (!slash && config->chain_count == 1) {
        return config->chains;
    }
    const struct config_chain *chain = NULL;
    if (slash) {
        *slash = '\0';
        chain = config_match_chain(config->chains, config->chain_count, text_trim(*text));
        *text = slash + 1;
    }
    if (!chain) {
        node_fail(node, reader->error,
                  "\"%s\" does not start with the name of one chain; write it as %s/1-4",
                  text_excerpt(node->text).text,
                  config->chain_count ? config->chains[0].name : "CHAIN");
    }
    return chain;
}

static bool add_member(struct reader *reader, const struct node *node, struct config_group *group,
                       const struct config_chain *chain, int id)
{
    struct config_member member = {(size_t)(chain - reader->config->chains), id};
    if (chain->display_count && !config_find_display(chain, id)) {
        return node_fail(
            node, reader->error,
            "chain \"%s\" does not list display %d; add it there, or take it out of this group",
            chain->name, id);
    }
    for (size_t i = 0; i < group->member_count; i++) {
        if (group->members[i].chain == member.chain && group->members[i].id == id) {
            return node_fail(node, reader->error, "%s/%d is in this group twice; list it once",
                             chain->name, id);
        }
    }
    if (group->member_count == CONFIG_MAX_MEMBERS) {
        return node_fail(node, reader->error, "more than %d displays in one group; split it",
                         CONFIG_MAX_MEMBERS);
    }
    group->members[group->member_count++] = member;
    return true;
}

static bool add_range(struct reader *reader, const struct node *node, struct config_group *group)
{
    if (!fields_expect(reader, node, NODE_TEXT, "each of a group's displays")) {
        return false;
    }
    char *text = arena_copy_string(reader->scratch, node->text);
    const struct config_chain *chain = parse_chain_prefix(reader, node, &text);
    struct sicp_ids ids;
    bool ok =
        chain && (sicp_ids_parse(text, &ids, reader->error) || node_blame(node, reader->error));
    for (size_t i = 0; ok && i < ids.count; i++) {
        ok = add_member(reader, node, group, chain, ids.items[i]);
    }
    return ok;
}

static bool read_members(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    struct config_group *group = target;
    struct config_member members[CONFIG_MAX_MEMBERS];
    struct config_group collected = {.members = members};
    const struct entry *entry = fields_as_list(reader, node)->first;
    while (entry && add_range(reader, entry->value, &collected)) {
        entry = entry->next;
    }
    group->member_count = collected.member_count;
    group->members = arena_new(&reader->config->arena, collected.member_count, sizeof *members);
    memcpy(group->members, members, collected.member_count * sizeof *members);
    return !entry && (group->member_count ||
                      node_fail(node, reader->error, "%s is empty; list some", field->key));
}

static void print_members(struct printer printer, const char *key, const void *whole_struct)
{
    const struct config_group *group = whole_struct;
    cJSON *members = cJSON_AddArrayToObject(printer.json, key);
    for (size_t i = 0; i < group->member_count; i++) {
        char name[64];
        text_format(name, sizeof name, "%s/%03d",
                    printer.config->chains[group->members[i].chain].name, group->members[i].id);
        cJSON_AddItemToArray(members, cJSON_CreateString(name));
    }
}

static bool check_wall(struct reader *reader, const struct node *place,
                       const struct config_group *group)
{
    const struct sicp_wall *wall = &group->wall;
    int tiles = wall->columns * wall->rows;
    if ((size_t)tiles != group->member_count) {
        return node_fail(place, reader->error,
                         "a wall of %d columns and %d rows needs %d "
                         "displays, but the group has %zu",
                         wall->columns, wall->rows, tiles, group->member_count);
    }
    for (size_t i = 0; i < group->member_count; i++) {
        const struct config_chain *chain = &reader->config->chains[group->members[i].chain];
        const struct config_display *display = config_find_display(chain, group->members[i].id);
        const struct sicp_model *model = display ? display->model : chain->settings.model;
        struct sicp_wall_plan plan;
        if (model && !sicp_wall_plan(model, wall, i, true, &plan, reader->error)) {
            error_prefix(reader->error, "%s/%d", chain->name, group->members[i].id);
            return node_blame(place, reader->error);
        }
    }
    return true;
}

static const struct field wall_fields[] = {
    {"columns", FIELD_INTEGER, WALL(columns), .min = 1, .max = 10, .required = true},
    {"rows", FIELD_INTEGER, WALL(rows), .min = 1, .max = 10, .required = true},
    {"bezel_horizontal", FIELD_INTEGER, WALL(bezel_horizontal), BEZEL},
    {"bezel_vertical", FIELD_INTEGER, WALL(bezel_vertical), BEZEL},
    {0},
};

/* A chain may move to another position and still be the same chain. */
static const struct field member_fields[] = {
    {NULL, FIELD_BYTES, FIELD_AT(struct config_member, chain), .on_change = FIELD_APPLIES_IN_PLACE},
    {NULL, FIELD_INTEGER, FIELD_AT(struct config_member, id)},
    {0},
};

const struct field group_fields[] = {
    {"name", FIELD_TEXT, GROUP(name), .read = naming_read_name, .required = true},
    {"title", FIELD_TEXT, GROUP(title)},
    {"area", FIELD_TEXT, GROUP(area)},
    {"stagger", FIELD_DURATION, GROUP(stagger), .max = 60000, .on_change = FIELD_APPLIES_IN_PLACE},
    {"displays", FIELD_LIST, FIELD_ITEMS_AT(struct config_group, members, member_count),
     .fields = member_fields, .read_struct = read_members, .print = print_members,
     .required = true},
    {"wall", FIELD_MAP, GROUP(wall), .fields = wall_fields, .omit_if_unset = true},
    {0},
};

static bool check_name(struct reader *reader, const struct node *list, struct named named)
{
    const struct config *config = reader->config;
    const struct config_group *other = config->groups;
    for (const struct entry *entry = list->first; other->name != named.name;
         entry = entry->next, other++) {
        if (strcasecmp(other->name, named.name) == 0) {
            return naming_refuse_clash(reader, named, "group",
                                       (struct named){entry->value, other->name});
        }
    }
    char device[64];
    text_format(device, sizeof device, "group_%s", named.name);
    for (size_t i = 0; i < config->chain_count; i++) {
        if (strcmp(config->chains[i].name, device) == 0) {
            return node_fail(node_get(named.map, "name"), reader->error,
                             "the group \"%s\" and the chain \"%s\" would be one device in Home "
                             "Assistant; give either another name",
                             named.name, device);
        }
    }
    return true;
}

bool groups_read(struct reader *reader, const struct field *field, const struct node *node,
                 void *target)
{
    struct config *config = target;
    const struct node *list = fields_as_list(reader, node);
    if (list->count > CONFIG_MAX_GROUPS) {
        return node_fail(node, reader->error, "more than %d %s; run a second bridge",
                         CONFIG_MAX_GROUPS, field->key);
    }
    config->groups = arena_new(&config->arena, list->count, sizeof *config->groups);
    for (const struct entry *entry = list->first; entry; entry = entry->next) {
        struct config_group *group = &config->groups[config->group_count++];
        const struct node *map = entry->value;
        group->title = naming_implied_title(reader, map);
        if (!fields_read(reader, map, "a group", group_fields, group) ||
            !check_name(reader, list, (struct named){map, group->name}) ||
            (group->wall.columns && !check_wall(reader, node_get(map, "wall"), group))) {
            return false;
        }
    }
    return true;
}

const struct config_group *config_find_group(const struct config *config, const char *name)
{
    for (size_t i = 0; i < config->group_count; i++) {
        if (strcmp(config->groups[i].name, name) == 0) {
            return &config->groups[i];
        }
    }
    return NULL;
}
