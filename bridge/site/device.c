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
    return device_is_gone(device) ||
           (device->chain->port_tried && (view_of(device).presence != CHAIN_PENDING ||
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
    if (device->kind == DEVICE_DISPLAY) {
        text_format(name.text, sizeof name.text, "%s display %d", device->chain->config->name,
                    device->id);
    } else if (device->kind == DEVICE_CHAIN) {
        text_format(name.text, sizeof name.text, "%s chain", device->path);
    } else {
        text_format(name.text, sizeof name.text, "%s", device->group->config->name);
    }
    name.text[0] = (char)toupper((unsigned char)name.text[0]);
    return name;
}

bool device_may_write(const struct device *device, const struct sicp_property *property)
{
    return property->write && (!property->destructive ||
                               (device->chain && device->chain->config->allow_factory_reset));
}
