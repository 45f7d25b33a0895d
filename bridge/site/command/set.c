#include "set.h"

#include "devices/group.h"
#include "devices/group_state.h"
#include "devices/stagger.h"
#include "devices/wall.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

enum chain_outcome set_on_display(const struct command *command, struct device *display)
{
    struct plan plan = {.count = 0};
    for (size_t i = 0; i < command->payload->count; i++) {
        if (!plan_add(&plan, command, display, &command->payload->settings[i])) {
            return CHAIN_INVALID;
        }
    }
    if (!plan_finish(&plan, command, display)) {
        return CHAIN_INVALID;
    }
    if (!chain_has_room(display->chain->engine, display->id, plan.count, plan.count)) {
        return CHAIN_BUSY;
    }
    plan_submit(&plan, command, display);
    return CHAIN_OK;
}

/* ---- The wildcard ---- */

static void broadcast(const struct command *command, struct site_chain *chain, int value)
{
    size_t displays = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        displays += chain_view(chain->engine, id).model != NULL;
    }
    chain_broadcast_power(chain->engine, value, result_expect_work(command->result, 1 + displays));
}

static bool is_only_power(const struct parsed_payload *payload)
{
    return payload->count == 1 && text_same_name(payload->settings[0].name, "power");
}

enum chain_outcome set_on_wildcard(const struct command *command, struct site_chain *chain)
{
    const struct sicp_property *power =
        sicp_model_power(chain->config->settings.library->unidentified);
    if (!is_only_power(command->payload)) {
        error_set(command->error, "ID 000 takes only power; for anything else, use a group");
        return CHAIN_INVALID;
    }
    /* As for a group, the chain counts as on if any display is. */
    struct sicp_value_context context = {NULL, SICP_UNKNOWN, SICP_UNKNOWN};
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        const struct sicp_model *model = chain_view(chain->engine, id).model;
        int own =
            model ? chain_intended_value(chain->engine, id, sicp_model_power(model)) : SICP_UNKNOWN;
        context.current = own > context.current ? own : context.current;
    }
    int value =
        sicp_value_parse(power, command->payload->settings[0].value, &context, command->error);
    if (value == SICP_UNKNOWN) {
        return CHAIN_INVALID;
    }
    broadcast(command, chain, value);
    return CHAIN_OK;
}

/* ---- Groups ---- */

struct group_command {
    struct group *group;
    struct setting settings[SICP_MAX_PROPERTIES]; /* with each switch spelt out as ON or OFF */
    const struct sicp_property
        *properties[SICP_MAX_PROPERTIES]; /* of the group's model; NULL for identify */
    bool switches_on;
};

static bool refuse_for_group(const struct command *command, const struct sicp_model *model,
                             const char *name)
{
    struct text names = {0};
    for (size_t i = 0; i < model->property_count; i++) {
        if (model->properties[i].write) {
            text_append_item(&names, model->properties[i].name);
        }
    }
    error_set(command->error,
              "group %s cannot set \"%s\"; what all its members take together is %s", model->name,
              name, names.data);
    free(names.data);
    return false;
}

/* A toggle is settled once for the whole group, so that its members end up alike. */
static bool resolve(const struct command *command, struct group_command *resolved)
{
    const struct sicp_model *model = &resolved->group->model;
    for (size_t i = 0; i < command->payload->count; i++) {
        struct setting setting = command->payload->settings[i];
        const struct sicp_property *property = sicp_model_find(model, setting.name, NULL);
        property = property ? property : sicp_model_find_stepped(model, setting.name);
        if (property ? !property->write : !plan_is_identify(model, setting.name)) {
            return refuse_for_group(command, model, setting.name);
        }
        if (property && property->type == SICP_SWITCH) {
            struct sicp_value_context context = {
                NULL, group_state_intended_value(resolved->group, property), SICP_UNKNOWN};
            int value = sicp_value_parse(property, setting.value, &context, command->error);
            if (value == SICP_UNKNOWN) {
                return false;
            }
            setting.value = setting.literal = property->options.items[value].name;
            resolved->switches_on |= sicp_property_is_power(property) && value == SICP_ON;
        }
        resolved->settings[i] = setting;
        resolved->properties[i] = property;
    }
    return true;
}

static bool is_on(const struct setting *setting)
{
    return text_same_name(setting->value, "ON");
}

/* A member whose model, or value to step from, is not known fails alone, and the others go on. */
static bool is_left_out(const struct device *member, const struct sicp_property *property,
                        const struct setting *setting)
{
    if (!device_is_identified(member)) {
        return !property || !sicp_property_is_power(property);
    }
    const struct sicp_property *number =
        sicp_model_find_stepped(device_model(member), setting->name);
    return number && !device_is_online(member) &&
           chain_intended_value(member->chain->engine, member->id, number) == SICP_UNKNOWN;
}

static bool plan_member(const struct command *command, const struct group_command *resolved,
                        size_t position, struct plan *plan)
{
    const struct device *member = resolved->group->members[position];
    plan->count = 0;
    plan->place = PLAN_KEEPS_PLACE;
    plan->identify = NULL;
    for (size_t i = 0; i < command->payload->count; i++) {
        const struct setting *setting = &resolved->settings[i];
        const struct sicp_property *property = resolved->properties[i];
        if (is_left_out(member, property, setting)) {
            continue;
        }
        if (property && group_is_wall_switch(resolved->group, property)
                ? !plan_add_tile(plan, command, member, &resolved->group->config->wall, position,
                                 is_on(setting))
                : !plan_add(plan, command, member, setting)) {
            return false;
        }
    }
    return plan_finish(plan, command, member);
}

static void fail_if_left_out(const struct command *command, const struct group_command *resolved,
                             const struct device *member)
{
    bool left_out = false;
    for (size_t i = 0; i < command->payload->count; i++) {
        left_out |= is_left_out(member, resolved->properties[i], &resolved->settings[i]);
    }
    if (!left_out) {
        return;
    }
    enum chain_outcome outcome = device_is_online(member) ? CHAIN_REFUSED : CHAIN_TIMEOUT;
    struct error sentence;
    error_set(&sentence, "%s %s", member->path,
              device_is_identified(member)
                  ? "does not answer, and has not told the value to step from; check it"
                  : "has not told its model, so it takes only power; check it, or give its model "
                    "in the configuration");
    result_fail(command->result, member->path,
                chain_port_is_open(member->chain->engine) ? outcome : CHAIN_UNAVAILABLE,
                sentence.text);
}

static void submit_to_members(const struct command *command, const struct group_command *resolved,
                              const size_t *members_on)
{
    const struct config_group *config = resolved->group->config;
    struct plan plan;
    if (resolved->switches_on) {
        staggers_follow_order(command->site->staggers, resolved->group);
    }
    for (size_t i = 0; i < config->member_count; i++) {
        struct device *member = resolved->group->members[i];
        /* The wildcard is used only if the group has all 100 IDs. Otherwise it might reach a
         * display outside the group, which may be unlisted, or silent in standby. */
        if (members_on[config->members[i].chain] == SICP_ID_MAX &&
            is_only_power(command->payload)) {
            if (member->id == 1) {
                broadcast(command, member->chain, resolved->switches_on ? SICP_ON : SICP_OFF);
            }
            continue;
        }
        fail_if_left_out(command, resolved, member);
        plan_member(command, resolved, i, &plan);
        plan_submit(&plan, command, member);
    }
}

enum chain_outcome set_on_group(const struct command *command, struct group *group)
{
    const struct config_group *config = group->config;
    struct group_command resolved = {.group = group};
    struct plan plan;
    size_t members_on[CONFIG_MAX_CHAINS] = {0};
    size_t writes_on[CONFIG_MAX_CHAINS] = {0};
    if (!resolve(command, &resolved)) {
        return CHAIN_INVALID;
    }
    for (size_t i = 0; i < config->member_count; i++) {
        const struct device *member = group->members[i];
        size_t chain = config->members[i].chain;
        if (!plan_member(command, &resolved, i, &plan)) {
            result_blame_display(command->result, member->path, NULL, command->error->text);
            error_prefix(command->error, "%s", member->path);
            return CHAIN_INVALID;
        }
        members_on[chain]++;
        writes_on[chain] += plan.count;
        if (!chain_has_room(member->chain->engine, member->id, plan.count, writes_on[chain])) {
            return CHAIN_BUSY;
        }
    }
    submit_to_members(command, &resolved, members_on);
    for (size_t i = 0; i < command->payload->count; i++) {
        if (resolved.properties[i] && group_is_wall_switch(group, resolved.properties[i])) {
            wall_on_switched(command->target.device, is_on(&resolved.settings[i]));
        }
    }
    return CHAIN_OK;
}
