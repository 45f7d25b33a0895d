#include "group_state.h"

#include "group.h"
#include "site/device.h"
#include "wall.h"

#include <limits.h>

/* The member's value, in terms of the group's property. */
static int member_value(const struct group *group, size_t position,
                        const struct sicp_property *property, value_getter *get_value)
{
    if (group_is_wall_switch(group, property)) {
        return tile_state(&group->tiles[position], get_value);
    }
    const struct device *member = group->members[position];
    const struct sicp_property *own = group_member_property(member, property->name);
    int value = own ? get_value(member->chain->engine, member->id, own) : SICP_UNKNOWN;
    if (value == SICP_UNKNOWN || property->type != SICP_CHOICE) {
        bool fits =
            property->type != SICP_NUMBER || (value >= property->min && value <= property->max);
        return fits ? value : SICP_UNKNOWN;
    }
    for (size_t i = 0; i < property->options.count; i++) {
        if (group_member_option(member, own, property->options.items[i].name) == value) {
            return (int)i;
        }
    }
    return SICP_UNKNOWN;
}

/* Where the member's value stands in the precedence, or SICP_UNKNOWN if it reports none. */
static int rank_of(const struct device *member, const struct sicp_property *property,
                   value_getter *get_value)
{
    const struct sicp_property *own = group_member_property(member, property->name);
    int value = own ? get_value(member->chain->engine, member->id, own) : SICP_UNKNOWN;
    if (value == SICP_UNKNOWN) {
        return SICP_UNKNOWN;
    }
    int rank = sicp_options_find(&property->precedence, own->options.items[value].name);
    return rank == SICP_UNKNOWN ? (int)property->precedence.count : rank;
}

/* If the worst is a value that not all members have, the group has no name for it. */
static int worst_value(const struct group *group, const struct sicp_property *property,
                       value_getter *get_value)
{
    int value = SICP_UNKNOWN;
    int first_rank = INT_MAX;
    for (size_t i = 0; i < group->config->member_count; i++) {
        const struct device *member = group->members[i];
        int rank = device_is_online(member) ? rank_of(member, property, get_value) : SICP_UNKNOWN;
        if (rank != SICP_UNKNOWN && rank < first_rank) {
            first_rank = rank;
            value = member_value(group, i, property, get_value);
        }
    }
    return value;
}

static int highest_or_mean(const struct group *group, const struct sicp_property *property,
                           value_getter *get_value)
{
    int highest = SICP_UNKNOWN;
    int sum = 0;
    int count = 0;
    for (size_t i = 0; i < group->config->member_count; i++) {
        int value = device_is_online(group->members[i])
                        ? member_value(group, i, property, get_value)
                        : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN) {
            highest = value > highest ? value : highest;
            sum += value;
            count++;
        }
    }
    return property->combining == SICP_COMBINE_MEAN && count ? (sum + count / 2) / count : highest;
}

static int common_value(const struct group *group, const struct sicp_property *property,
                        value_getter *get_value)
{
    bool power = sicp_property_is_power(property);
    bool is_unknown = false;
    int common = SICP_UNKNOWN;
    for (size_t i = 0; i < group->config->member_count && (power || !is_unknown); i++) {
        bool online = device_is_online(group->members[i]);
        int value = online || power ? member_value(group, i, property, get_value) : SICP_UNKNOWN;
        if (power && value == SICP_ON) {
            return SICP_ON;
        }
        if (online || value != SICP_UNKNOWN) {
            is_unknown |= value == SICP_UNKNOWN || (common != SICP_UNKNOWN && value != common);
            common = value;
        }
    }
    return is_unknown ? SICP_UNKNOWN : common;
}

static int combine(const struct group *group, const struct sicp_property *property,
                   value_getter *get_value)
{
    /* A model may inherit a way of combining, and then change the type or add a write. */
    bool by_precedence = property->combining == SICP_COMBINE_BY_PRECEDENCE;
    if (property->combining == SICP_COMBINE_SAME || property->write ||
        property->type != (by_precedence ? SICP_CHOICE : SICP_NUMBER)) {
        return common_value(group, property, get_value);
    }
    return by_precedence ? worst_value(group, property, get_value)
                         : highest_or_mean(group, property, get_value);
}

int group_state_value(const struct group *group, const struct sicp_property *property)
{
    return combine(group, property, chain_value);
}

int group_state_intended_value(const struct group *group, const struct sicp_property *property)
{
    return combine(group, property, chain_intended_value);
}
