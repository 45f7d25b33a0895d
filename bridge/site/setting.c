#include "setting.h"

#include "group.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

/* One display's writes. A wall's switch stands for several. */
struct plan {
    struct chain_write writes[SICP_MAX_PROPERTIES + SICP_MAX_WALL_STEPS];
    size_t count;
};

static const struct sicp_property *find_writable(const struct device *device, const char *name,
                                                 struct error *error)
{
    const struct sicp_property *property = sicp_model_find(device_model(device), name, error);
    if (!property && !device_is_identified(device)) {
        error_set(error,
                  "%s takes only power until its model is known; switch it on, or give its "
                  "model in the configuration",
                  device->path);
    } else if (property && !property->write) {
        error_set(error, "%s can only be read", property->name);
    } else if (property && !device_may_write(device, property)) {
        error_set(error,
                  "%s erases the display's settings; it needs allow_factory_reset: true on "
                  "the chain",
                  property->name);
    } else {
        return property;
    }
    return NULL;
}

static int parse_value(const struct order *order, const struct device *display,
                       const struct sicp_property *property, const struct setting *setting)
{
    if (property->destructive && strcmp(setting->value, property->options.items[0].name) != 0) {
        error_set(order->error, "%s takes only %s, in exactly that spelling", property->name,
                  property->options.items[0].name);
        return SICP_UNKNOWN;
    }
    struct sicp_value_context context = {
        device_source_names(display),
        chain_intended_value(display->chain->engine, display->id, property),
        order->message->time_of_day};
    int value = property->type == SICP_CHOICE
                    ? sicp_value_find_option(property, setting->literal, context.source_names)
                    : SICP_UNKNOWN;
    return value != SICP_UNKNOWN
               ? value
               : sicp_value_parse(property, setting->value, &context, order->error);
}

static bool plan_setting(const struct order *order, const struct device *display,
                         const struct setting *setting, struct plan *plan)
{
    const struct sicp_property *property = find_writable(display, setting->name, order->error);
    int value = property ? parse_value(order, display, property, setting) : SICP_UNKNOWN;
    plan->writes[plan->count++] = (struct chain_write){.property = property, .value = value};
    return value != SICP_UNKNOWN;
}

/* Power-on goes first and power-off last, so that the display is awake for the rest. */
static void submit(const struct order *order, const struct device *display, const struct plan *plan)
{
    enum {
        FIRST,
        BETWEEN,
        LAST
    };
    for (int turn = FIRST; turn <= LAST; turn++) {
        for (size_t i = 0; i < plan->count; i++) {
            const struct chain_write *write = &plan->writes[i];
            int power_turn = write->value == SICP_ON ? FIRST : LAST;
            if (turn == (sicp_property_is_power(write->property) ? power_turn : BETWEEN)) {
                chain_write(display->chain->engine, display->id, *write,
                            ticket_expect(order->ticket, 1), order->message->now);
            }
        }
    }
}

enum chain_outcome setting_on_display(const struct order *order, struct device *display)
{
    struct plan plan = {.count = 0};
    for (size_t i = 0; i < order->request->count; i++) {
        if (!plan_setting(order, display, &order->request->settings[i], &plan)) {
            return CHAIN_INVALID;
        }
    }
    if (!chain_has_room(display->chain->engine, display->id, plan.count, plan.count)) {
        return CHAIN_BUSY;
    }
    submit(order, display, &plan);
    return CHAIN_OK;
}

/* ---- The wildcard ---- */

static void broadcast(const struct order *order, struct site_chain *chain, int value)
{
    size_t displays = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        displays += chain_view(chain->engine, id).model != NULL;
    }
    chain_broadcast_power(chain->engine, value, ticket_expect(order->ticket, 1 + displays));
}

static bool is_only_power(const struct request *request)
{
    return request->count == 1 && text_same_name(request->settings[0].name, "power");
}

enum chain_outcome setting_on_wildcard(const struct order *order, struct site_chain *chain)
{
    const struct sicp_property *power =
        sicp_model_power(chain->config->settings.library->unidentified);
    if (!is_only_power(order->request)) {
        error_set(order->error, "ID 000 takes only power; for anything else, use a group");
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
    int value = sicp_value_parse(power, order->request->settings[0].value, &context, order->error);
    if (value == SICP_UNKNOWN) {
        return CHAIN_INVALID;
    }
    broadcast(order, chain, value);
    return CHAIN_OK;
}

/* ---- Groups ---- */

struct group_order {
    struct group *group;
    struct setting settings[SICP_MAX_PROPERTIES]; /* with each switch spelt out as ON or OFF */
    const struct sicp_property *properties[SICP_MAX_PROPERTIES]; /* of the group's model */
};

static bool refuse_for_group(const struct order *order, const struct sicp_model *model,
                             const char *name)
{
    struct text names = {0};
    for (size_t i = 0; i < model->property_count; i++) {
        if (model->properties[i].write) {
            text_append_item(&names, model->properties[i].name);
        }
    }
    error_set(order->error, "group %s cannot set \"%s\"; what all its members take together is %s",
              model->name, name, names.data);
    free(names.data);
    return false;
}

/* A toggle is settled once for the whole group, so that its members end up alike. */
static bool resolve(const struct order *order, struct group_order *resolved)
{
    const struct sicp_model *model = &resolved->group->model;
    for (size_t i = 0; i < order->request->count; i++) {
        struct setting setting = order->request->settings[i];
        const struct sicp_property *property = sicp_model_find(model, setting.name, NULL);
        if (!property || !property->write) {
            return refuse_for_group(order, model, setting.name);
        }
        if (property->type == SICP_SWITCH) {
            struct sicp_value_context context = {
                NULL, group_intended_value(resolved->group, property), SICP_UNKNOWN};
            int value = sicp_value_parse(property, setting.value, &context, order->error);
            if (value == SICP_UNKNOWN) {
                return false;
            }
            setting.value = setting.literal = property->options.items[value].name;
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

static bool plan_tile(const struct order *order, const struct group *group, size_t position,
                      bool on, struct plan *plan)
{
    struct sicp_wall_plan tile;
    if (!sicp_wall_plan(device_model(group->members[position]), &group->config->wall, position, on,
                        &tile, order->error)) {
        return false;
    }
    for (size_t i = 0; i < tile.count; i++) {
        plan->writes[plan->count++] = (struct chain_write){
            tile.steps[i].property, tile.steps[i].value, .needs_earlier = i > 0};
    }
    return true;
}

/* A member that was never identified gets only power, and does not hold the others up. */
static bool plan_member(const struct order *order, const struct group_order *resolved,
                        size_t position, struct plan *plan)
{
    const struct device *member = resolved->group->members[position];
    plan->count = 0;
    for (size_t i = 0; i < order->request->count; i++) {
        const struct setting *setting = &resolved->settings[i];
        if (!device_is_identified(member) && !sicp_property_is_power(resolved->properties[i])) {
            continue;
        }
        if (group_is_wall_switch(resolved->group, resolved->properties[i])
                ? !plan_tile(order, resolved->group, position, is_on(setting), plan)
                : !plan_setting(order, member, setting, plan)) {
            return error_prefix(order->error, "%s", member->path);
        }
    }
    return true;
}

static void fail_unidentified(const struct order *order, const struct device *member)
{
    enum chain_outcome outcome = device_is_online(member) ? CHAIN_REFUSED : CHAIN_TIMEOUT;
    struct error sentence;
    error_set(&sentence,
              "%s has not told its model, so it takes only power; check it, or give its "
              "model in the configuration",
              member->path);
    ticket_fail(order->ticket, member->path,
                chain_port_is_open(member->chain->engine) ? outcome : CHAIN_UNAVAILABLE,
                sentence.text);
}

enum chain_outcome setting_on_group(const struct order *order, struct group *group)
{
    const struct config_group *config = group->config;
    struct group_order resolved = {.group = group};
    struct plan plan;
    size_t members_on[CONFIG_MAX_CHAINS] = {0};
    size_t writes_on[CONFIG_MAX_CHAINS] = {0};
    if (!resolve(order, &resolved)) {
        return CHAIN_INVALID;
    }
    for (size_t i = 0; i < config->member_count; i++) {
        const struct device *member = group->members[i];
        size_t chain = config->members[i].chain;
        if (!plan_member(order, &resolved, i, &plan)) {
            return CHAIN_INVALID;
        }
        members_on[chain]++;
        writes_on[chain] += plan.count;
        if (!chain_has_room(member->chain->engine, member->id, plan.count, writes_on[chain])) {
            return CHAIN_BUSY;
        }
    }
    for (size_t i = 0; i < config->member_count; i++) {
        struct device *member = group->members[i];
        /* Only with all IDs in the group is it proven that no other display hears the wildcard:
         * one may be unlisted, or silent in standby. */
        if (members_on[config->members[i].chain] == SICP_ID_MAX && is_only_power(order->request)) {
            if (member->id == 1) {
                broadcast(order, member->chain, is_on(&resolved.settings[0]) ? SICP_ON : SICP_OFF);
            }
            continue;
        }
        if (!device_is_identified(member) && !is_only_power(order->request)) {
            fail_unidentified(order, member);
        }
        plan_member(order, &resolved, i, &plan);
        submit(order, member, &plan);
    }
    return CHAIN_OK;
}
