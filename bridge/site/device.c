#include "site/device.h"

#include "site/group.h"

#include <ctype.h>
#include <string.h>

char *device_topic(const struct device *device, const char *leaf)
{
    struct text topic = {0};
    text_append(&topic, "%s/%s/%s", device->site->config->mqtt.base_topic, device->path, leaf);
    return topic.data;
}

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

bool device_is_settled(const struct device *device)
{
    if (device->group) {
        return group_is_settled(device->group);
    }
    if (device_is_gone(device)) {
        return true;
    }
    return device->chain->port_tried && (view_of(device).presence != CHAIN_PENDING ||
                                         !chain_port_is_open(device->chain->engine));
}

bool device_is_online(const struct device *device)
{
    if (device->group) {
        return group_is_online(device->group);
    }
    if (device->kind == DEVICE_CHAIN) {
        return device->chain && chain_port_is_open(device->chain->engine);
    }
    return view_of(device).presence == CHAIN_ONLINE;
}

bool device_is_identified(const struct device *device)
{
    return view_of(device).identified;
}

const struct sicp_model *device_model(const struct device *device)
{
    return device->group ? group_model(device->group) : view_of(device).model;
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
        text_format(name.text, sizeof name.text, "%s", group_config(device->group)->name);
    }
    name.text[0] = (char)toupper((unsigned char)name.text[0]);
    return name;
}

bool device_may_write(const struct device *device, const struct sicp_property *property)
{
    return property->write && (!property->destructive ||
                               (device->chain && device->chain->config->allow_factory_reset));
}

static void describe_property(cJSON *object, const struct device *device,
                              const struct sicp_property *property)
{
    cJSON_AddStringToObject(object, "type", sicp_type_names[property->type]);
    cJSON_AddBoolToObject(object, "readable", property->read != NULL);
    cJSON_AddBoolToObject(object, "writable", device_may_write(device, property));
    if (property->type == SICP_NUMBER) {
        cJSON_AddNumberToObject(object, "min", property->min);
        cJSON_AddNumberToObject(object, "max", property->max);
        json_add_optional(object, "unit", property->unit);
    }
    sicp_value_add_options(object, property, device_source_names(device));
}

static void describe_display(cJSON *info, const struct device *device)
{
    const struct sicp_model *model = device_model(device);
    const struct sicp_source_names *names = device_source_names(device);
    cJSON_AddItemToObject(info, "model",
                          device_is_identified(device) ? cJSON_CreateString(model->name)
                                                       : cJSON_CreateNull());
    json_add_optional(info, "maker", model->maker);
    json_add_optional(info, "area", device->configured ? device->configured->area : NULL);
    if (names) {
        sicp_value_add_source_names(info, names);
    }
}

char *device_format_info(const struct device *device)
{
    const struct sicp_model *model = device_model(device);
    cJSON *info = cJSON_CreateObject();
    cJSON_AddStringToObject(info, "name", device_name(device).text);
    if (device->group) {
        cJSON *members = cJSON_AddArrayToObject(info, "displays");
        for (size_t i = 0; i < group_config(device->group)->member_count; i++) {
            cJSON_AddItemToArray(members, cJSON_CreateString(group_member(device->group, i)->path));
        }
    } else {
        describe_display(info, device);
    }
    cJSON *properties = cJSON_AddObjectToObject(info, "properties");
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        describe_property(cJSON_AddObjectToObject(properties, property->name), device, property);
    }
    if (device->retained.entities) {
        cJSON_AddRawToObject(info, "entities", device->retained.entities);
    }
    return json_finish(info);
}

static int value_of(const struct device *device, const struct sicp_property *property)
{
    return device->group ? group_value(device->group, property)
                         : chain_value(device->chain->engine, device->id, property);
}

char *device_format_state(const struct device *device, bool blank)
{
    const struct sicp_model *model = device_model(device);
    cJSON *state = cJSON_CreateObject();
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (sicp_property_has_state(property)) {
            sicp_value_add_json(state, property,
                                blank && i > 0 ? SICP_UNKNOWN : value_of(device, property),
                                device_source_names(device));
        }
    }
    return json_finish(state);
}

static cJSON *tenths_or_null(double number)
{
    return number < 0 ? cJSON_CreateNull()
                      : cJSON_CreateNumber((double)(int64_t)(number * 10 + 0.5) / 10);
}

char *device_format_stats(const struct site_chain *chain)
{
    struct chain_stats stats = chain_stats(chain->engine);
    int online = 0;
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        online += chain_view(chain->engine, id).presence == CHAIN_ONLINE;
    }
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToObject(object, "line_load", tenths_or_null(chain->line_load));
    cJSON_AddItemToObject(object, "reply_time", tenths_or_null(chain->reply_time));
    cJSON_AddNumberToObject(object, "exchanges", (double)stats.exchanges);
    cJSON_AddNumberToObject(object, "timeouts", (double)stats.timeouts);
    cJSON_AddNumberToObject(object, "refusals", (double)stats.refusals);
    cJSON_AddNumberToObject(object, "noise", (double)stats.noise);
    cJSON_AddNumberToObject(object, "queue", (double)stats.queued);
    cJSON_AddNumberToObject(object, "displays_online", online);
    return json_finish(object);
}
