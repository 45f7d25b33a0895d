#include "site/device.h"

#include <ctype.h>

static struct chain_view view_of(const struct device *device)
{
    return device->chain && device->kind == DEVICE_DISPLAY
               ? chain_view(device->chain->engine, device->id)
               : (struct chain_view){.presence = CHAIN_OFFLINE};
}

bool device_is_gone(const struct device *device)
{
    return device->kind == DEVICE_DISPLAY ? !view_of(device).model
                                          : !device->chain && !device->group;
}

static bool is_settled_itself(const struct device *device)
{
    return device_is_gone(device) || (device->chain->port_state != SITE_PORT_IS_UNTRIED &&
                                      (view_of(device).presence != CHAIN_PENDING ||
                                       !chain_port_is_open(device->chain->engine)));
}

static bool is_online_itself(const struct device *device)
{
    if (device->kind == DEVICE_CHAIN) {
        return device->chain && chain_port_is_open(device->chain->engine);
    }
    return view_of(device).presence == CHAIN_ONLINE;
}

static size_t count_members(const struct group *group, bool (*test)(const struct device *))
{
    size_t count = 0;
    for (size_t i = 0; i < group->config->member_count; i++) {
        count += test(group->members[i]);
    }
    return count;
}

bool device_is_settled(const struct device *device)
{
    const struct group *group = device->group;
    return group ? count_members(group, is_settled_itself) == group->config->member_count
                 : is_settled_itself(device);
}

bool device_is_online(const struct device *device)
{
    return device->group ? count_members(device->group, is_online_itself) > 0
                         : is_online_itself(device);
}

static bool awaits_its_turn(const struct device *display)
{
    struct chain_view view = view_of(display);
    return view.phase == DISPLAY_PHASE_OFF &&
           chain_intended_value(display->chain->engine, display->id,
                                sicp_model_power(view.model)) == SICP_ON;
}

enum display_phase device_phase(const struct device *device)
{
    static const enum display_phase precedence[] = {DISPLAY_PHASE_STARTING, DISPLAY_PHASE_ON,
                                                    DISPLAY_PHASE_UNKNOWN, DISPLAY_PHASE_OFF};
    if (!device->group) {
        return view_of(device).phase;
    }
    bool present[DISPLAY_PHASE_ON + 1] = {false};
    for (size_t i = 0; i < device->group->config->member_count; i++) {
        const struct device *member = device->group->members[i];
        present[awaits_its_turn(member) ? DISPLAY_PHASE_STARTING : view_of(member).phase] = true;
    }
    for (size_t i = 0; i < COUNT_OF(precedence); i++) {
        if (present[precedence[i]]) {
            return precedence[i];
        }
    }
    return DISPLAY_PHASE_UNREACHABLE;
}

bool device_is_identified(const struct device *device)
{
    return view_of(device).identified;
}

const struct sicp_model *device_model(const struct device *device)
{
    return device->group ? &device->group->model : view_of(device).model;
}

const struct sicp_source_names *device_source_names(const struct device *device)
{
    return device->configured ? &device->configured->source_names : NULL;
}

struct device_name device_name(const struct device *device)
{
    struct device_name name;
    if (device->configured && device->configured->name) {
        text_format(name.text, sizeof name.text, "%s", device->configured->name);
        return name;
    }
    const char *title = device->group ? device->group->config->title : device->chain->config->title;
    const char *plain = device->group ? device->group->config->name : device->chain->config->name;
    const char *words = title ? title : plain;
    if (device->kind == DEVICE_DISPLAY) {
        text_format(name.text, sizeof name.text, "%s display %d", words, device->id);
    } else {
        text_format(name.text, sizeof name.text, "%s%s", words, device->group ? "" : " chain");
    }
    if (!title) {
        name.text[0] = (char)toupper((unsigned char)name.text[0]);
    }
    return name;
}

bool device_may_write(const struct device *device, const struct sicp_property *property)
{
    return property->write && (!property->destructive ||
                               (device->chain && device->chain->config->allow_factory_reset));
}
