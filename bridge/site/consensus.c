#include "consensus.h"

#include "group.h"
#include "site/device.h"

typedef int value_source(const struct chain *chain, int id, const struct sicp_property *property);

/* ON if the member is this wall's tile, OFF if it is known to be anything else. */
static int tile_state(const struct group *group, size_t position, value_source *source)
{
    const struct device *member = group->members[position];
    struct sicp_wall layout = group->config->wall;
    struct sicp_wall_plan plan;
    struct error ignored;
    layout.bezel_horizontal = SICP_UNKNOWN;
    layout.bezel_vertical = SICP_UNKNOWN;
    if (!sicp_wall_plan(device_model(member), &layout, position, true, &plan, &ignored)) {
        return SICP_UNKNOWN;
    }
    int value = SICP_UNKNOWN;
    for (size_t i = 0; i < plan.count; i++) {
        value = source(member->chain->engine, member->id, plan.steps[i].property);
        if (value != SICP_UNKNOWN && value != plan.steps[i].value) {
            return SICP_OFF;
        }
    }
    return value == SICP_UNKNOWN ? SICP_UNKNOWN : SICP_ON;
}

/* The member's value, in terms of the group's property. */
static int member_value(const struct group *group, size_t position,
                        const struct sicp_property *property, value_source *source)
{
    if (group_is_wall_switch(group, property)) {
        return tile_state(group, position, source);
    }
    const struct device *member = group->members[position];
    const struct sicp_property *own = group_counterpart(member, property->name);
    int value = own ? source(member->chain->engine, member->id, own) : SICP_UNKNOWN;
    if (value == SICP_UNKNOWN || property->type != SICP_CHOICE) {
        bool fits =
            property->type != SICP_NUMBER || (value >= property->min && value <= property->max);
        return fits ? value : SICP_UNKNOWN;
    }
    for (size_t i = 0; i < property->options.count; i++) {
        if (group_option_for(member, own, property->options.items[i].name) == value) {
            return (int)i;
        }
    }
    return SICP_UNKNOWN;
}

static int combine(const struct group *group, const struct sicp_property *property,
                   value_source *source)
{
    bool power = sicp_property_is_power(property);
    bool in_doubt = false;
    int common = SICP_UNKNOWN;
    for (size_t i = 0; i < group->config->member_count && (power || !in_doubt); i++) {
        bool online = device_is_online(group->members[i]);
        int value = online || power ? member_value(group, i, property, source) : SICP_UNKNOWN;
        if (power && value == SICP_ON) {
            return SICP_ON;
        }
        if (online || value != SICP_UNKNOWN) {
            in_doubt |= value == SICP_UNKNOWN || (common != SICP_UNKNOWN && value != common);
            common = value;
        }
    }
    return in_doubt ? SICP_UNKNOWN : common;
}

int consensus_value(const struct group *group, const struct sicp_property *property)
{
    return combine(group, property, chain_value);
}

int consensus_intended_value(const struct group *group, const struct sicp_property *property)
{
    return combine(group, property, chain_intended_value);
}
