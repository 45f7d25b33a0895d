#include "group.h"

#include "site/device.h"
#include "wall.h"

#include <stdlib.h>
#include <string.h>

static const struct sicp_option switch_options[] = {{"OFF", NULL}, {"ON", NULL}};

static const struct sicp_property wall_switch = {
    .name = SICP_WALL_SWITCH,
    .type = SICP_SWITCH,
    .write = "",
    .options = {switch_options, COUNT_OF(switch_options)},
    .entity = {.icon = "mdi:view-grid", .enabled = true},
};

bool group_has(const struct group *group, const struct device *display)
{
    for (size_t i = 0; i < group->config->member_count; i++) {
        if (group->members[i] == display) {
            return true;
        }
    }
    return false;
}

bool group_is_wall_switch(const struct group *group, const struct sicp_property *property)
{
    return group->config->wall.columns && strcmp(property->name, wall_switch.name) == 0;
}

/* One identified member of each kind. A large group has few kinds, so only these are compared. */
struct representatives {
    const struct device *items[CONFIG_MAX_MEMBERS];
    size_t count;
};

static bool renames_sources(const struct device *member)
{
    const struct sicp_source_names *names = device_source_names(member);
    return names && names->count;
}

static bool is_represented(const struct representatives *representatives,
                           const struct device *member)
{
    for (size_t i = 0; i < representatives->count && !renames_sources(member); i++) {
        if (device_model(representatives->items[i]) == device_model(member) &&
            !renames_sources(representatives->items[i])) {
            return true;
        }
    }
    return false;
}

static void find_representatives(const struct group *group, struct representatives *representatives)
{
    representatives->count = 0;
    for (size_t i = 0; i < group->config->member_count; i++) {
        const struct device *member = group->members[i];
        if (device_is_identified(member) && !is_represented(representatives, member)) {
            representatives->items[representatives->count++] = member;
        }
    }
}

const struct sicp_property *group_member_property(const struct device *member, const char *name)
{
    return sicp_model_find(device_model(member), name, NULL);
}

int group_member_option(const struct device *member, const struct sicp_property *own,
                        const char *name)
{
    return sicp_value_find_option(own, name, device_source_names(member));
}

static bool all_accept(const struct representatives *representatives, const char *property,
                       const char *option)
{
    for (size_t i = 0; i < representatives->count; i++) {
        const struct device *member = representatives->items[i];
        if (group_member_option(member, group_member_property(member, property), option) ==
            SICP_UNKNOWN) {
            return false;
        }
    }
    return true;
}

/* Users' names come first: "Signage" may be another socket on each member. */
static void keep_common_options(struct group *group, const struct representatives *representatives,
                                const struct device *first, struct sicp_property *property)
{
    struct sicp_option *items = arena_new(&group->arena, property->options.count, sizeof *items);
    size_t count = 0;
    for (size_t i = 0; i < property->options.count; i++) {
        struct sicp_value_text shown =
            sicp_value_format(property, (int)i, device_source_names(first));
        const char *plain = property->options.items[i].name;
        const char *name =
            all_accept(representatives, property->name, shown.text) ? shown.text : plain;
        bool same_socket = group_member_option(first, property, name) == (int)i;
        if (same_socket && all_accept(representatives, property->name, name)) {
            items[count++].name = arena_copy_string(&group->arena, name);
        }
    }
    property->options = (struct sicp_options){items, count};
}

/* Narrows one of the first member's properties to what all have. False if nothing is left. */
static bool keep_common_part(struct group *group, const struct representatives *representatives,
                             const struct device *first, struct sicp_property *property)
{
    for (size_t i = 0; i < representatives->count; i++) {
        const struct sicp_property *own =
            group_member_property(representatives->items[i], property->name);
        if (!own || own->type != property->type || own->destructive) {
            return false;
        }
        property->write = own->write ? property->write : NULL;
        property->read = own->read ? property->read : NULL;
        property->min = own->min > property->min ? own->min : property->min;
        property->max = own->max < property->max ? own->max : property->max;
    }
    if (property->options.count) {
        keep_common_options(group, representatives, first, property);
        return property->options.count > 0;
    }
    return property->min < property->max;
}

void group_rebuild(struct group *group)
{
    struct representatives representatives;
    find_representatives(group, &representatives);
    const struct device *first =
        representatives.count ? representatives.items[0] : group->members[0];
    const struct sicp_model *model = device_model(first);
    bool is_wall = group->config->wall.columns;
    arena_free(&group->arena);
    struct sicp_property *properties =
        arena_new(&group->arena, model->property_count + 1, sizeof *properties);
    size_t count = 0;
    for (size_t i = 0; i < model->property_count; i++) {
        struct sicp_property property = model->properties[i];
        bool of_layout = group_is_wall_switch(group, &property) ||
                         (is_wall && strncmp(property.name, "wall_", strlen("wall_")) == 0);
        if (!of_layout && keep_common_part(group, &representatives, first, &property)) {
            properties[count++] = property;
        }
    }
    if (is_wall) {
        properties[count++] = wall_switch;
    }
    group->model = (struct sicp_model){.name = group->config->name,
                                       .description = is_wall ? "Video wall" : "Group of displays",
                                       .properties = properties,
                                       .property_count = count};
}

struct group *group_new(const struct site *site, const struct config_group *config)
{
    struct group *group = memory_new(sizeof *group);
    group->config = config;
    group->members = memory_new(config->member_count * sizeof(struct device *));
    for (size_t i = 0; i < config->member_count; i++) {
        group->members[i] = site->chains[config->members[i].chain].displays[config->members[i].id];
    }
    if (config->wall.columns) {
        group->tiles = memory_new(config->member_count * sizeof *group->tiles);
    }
    group_rebuild(group);
    return group;
}

void group_free(struct group *group)
{
    if (group) {
        arena_free(&group->arena);
        free(group->members);
        free(group->tiles);
        free(group);
    }
}
