#include "entities.h"

#include "site/device.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct builder {
    const struct device *device;
    cJSON *components;
};

static struct entities_id make_id(const char *first, const char *second)
{
    struct text raw = {0};
    struct text safe = {0};
    text_append(&raw, "%s_%s", first, second);
    for (const unsigned char *at = (unsigned char *)raw.data; *at; at++) {
        if (isalnum(*at) || strchr("-_/. ", *at)) {
            text_append(&safe, "%c", strchr("/. ", *at) ? '_' : *at);
        } else {
            text_append(&safe, "%02x", *at);
        }
    }
    struct entities_id id;
    text_format(id.text, sizeof id.text, "%s", safe.data);
    free(raw.data);
    free(safe.data);
    return id;
}

struct entities_id entities_device_id(const struct device *device)
{
    return make_id(device->site->config->mqtt.base_topic, device->path);
}

static void add_topic(cJSON *object, const char *key, const struct device *device, const char *leaf)
{
    json_add_format(object, key, "%s/%s/%s", device->site->config->mqtt.base_topic, device->path,
                    leaf);
}

/*
 * The payloads are Home Assistant's defaults, but it can fail to fill those in while another thread
 * is importing a platform, and then it loses the entity.
 */
static cJSON *append_status(cJSON *array)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "payload_available", "online");
    cJSON_AddStringToObject(object, "payload_not_available", "offline");
    cJSON_AddItemToArray(array, object);
    return object;
}

void entities_add_availability(cJSON *object, const struct device *device, bool own)
{
    cJSON *topics = cJSON_AddArrayToObject(object, "availability");
    json_add_format(append_status(topics), "topic", "%s/bridge/status",
                    device->site->config->mqtt.base_topic);
    if (device->kind == DEVICE_DISPLAY) {
        add_topic(append_status(topics), "topic", device->chain->device, "status");
    }
    if (own) {
        add_topic(append_status(topics), "topic", device, "status");
    }
    cJSON_AddStringToObject(object, "availability_mode", "all");
}

/* "color_hdmi_red_gain" becomes "Color HDMI red gain". */
static struct device_name in_words(const char *key)
{
    static const char *const acronyms[] = {"hdmi", "pc", "av"};
    struct device_name name;
    text_format(name.text, sizeof name.text, "%s", key);
    for (char *word = name.text; *word;) {
        size_t length = strcspn(word, "_");
        size_t capitals = word == name.text;
        for (size_t i = 0; i < COUNT_OF(acronyms); i++) {
            capitals = length == strlen(acronyms[i]) && !strncmp(word, acronyms[i], length)
                           ? length
                           : capitals;
        }
        for (size_t i = 0; i < capitals; i++) {
            word[i] = (char)toupper((unsigned char)word[i]);
        }
        word += length;
        if (*word) {
            *word++ = ' ';
        }
    }
    return name;
}

/* Power is the main entity: without a name of its own, it takes the device's. */
static cJSON *add_entity(const struct builder *builder, const char *key, const char *platform,
                         const struct sicp_entity *look)
{
    cJSON *entity = cJSON_AddObjectToObject(builder->components, key);
    cJSON_AddStringToObject(entity, "platform", platform);
    json_add_format(entity, "unique_id", "%s_%s", entities_device_id(builder->device).text, key);
    if (strcmp(key, "power") == 0 && !look->name) {
        cJSON_AddNullToObject(entity, "name");
    } else {
        cJSON_AddStringToObject(entity, "name", look->name ? look->name : in_words(key).text);
    }
    json_add_optional(entity, "icon", look->icon);
    json_add_optional(entity, "device_class", look->device_class);
    /* Home Assistant refuses a sensor under Configuration. */
    bool is_sensor = strstr(platform, "sensor");
    json_add_optional(entity, "entity_category",
                      look->category && is_sensor ? "diagnostic" : look->category);
    if (!look->enabled) {
        cJSON_AddFalseToObject(entity, "enabled_by_default");
    }
    return entity;
}

/* A missing key, or a cleared topic, must give "unknown" rather than an error in the log. */
static void add_state(cJSON *entity, const struct device *device, const char *leaf, const char *key,
                      const char *otherwise)
{
    add_topic(entity, "state_topic", device, leaf);
    json_add_format(entity, "value_template", "{{ (value_json|default({})).get('%s')%s }}", key,
                    otherwise);
}

static void add_command(cJSON *entity, const struct device *device, const char *property)
{
    json_add_format(entity, "command_topic", "%s/%s/set/%s", device->site->config->mqtt.base_topic,
                    device->path, property);
}

static const char *icon_of_key(const char *name, const char *otherwise)
{
    static const char *const icons[][2] = {
        {"menu", "mdi:menu"},         {"source", "mdi:import"},
        {"up", "mdi:chevron-up"},     {"down", "mdi:chevron-down"},
        {"left", "mdi:chevron-left"}, {"right", "mdi:chevron-right"},
        {"enter", "mdi:check"},       {"exit", "mdi:keyboard-return"},
    };
    for (size_t i = 0; i < COUNT_OF(icons); i++) {
        if (strcmp(icons[i][0], name) == 0) {
            return icons[i][1];
        }
    }
    return otherwise;
}

static void add_button(const struct builder *builder, const struct sicp_property *property,
                       const char *key, const struct sicp_entity *look, const char *payload)
{
    cJSON *entity = add_entity(builder, key, "button", look);
    add_command(entity, builder->device, property->name);
    cJSON_AddStringToObject(entity, "payload_press", payload);
}

static void add_buttons(const struct builder *builder, const struct sicp_property *property)
{
    if (property->options.count == 1 && strcmp(property->name, "key") != 0) {
        add_button(builder, property, property->name, &property->entity,
                   property->options.items[0].name);
        return;
    }
    for (size_t i = 0; i < property->options.count; i++) {
        const char *option = property->options.items[i].name;
        struct sicp_entity look = property->entity;
        struct device_name name;
        text_format(name.text, sizeof name.text, "%s %s",
                    look.name ? look.name : in_words(property->name).text, option);
        look.name = name.text;
        look.icon = icon_of_key(option, look.icon);
        add_button(builder, property, make_id(property->name, option).text, &look, option);
    }
}

static const char *platform_of(const struct device *device, const struct sicp_property *property)
{
    bool as_text = device->site->config->homeassistant.time_platform == CONFIG_TIME_AS_TEXT;
    switch (property->type) {
    case SICP_SWITCH:
        return property->write ? "switch" : "binary_sensor";
    case SICP_CHOICE:
        return property->write ? "select" : "sensor";
    case SICP_NUMBER:
        return property->write ? "number" : "sensor";
    default:
        if (!property->write) {
            return "sensor";
        }
        return as_text ? "text" : "time";
    }
}

static void describe_number(cJSON *entity, const struct sicp_property *property)
{
    json_add_optional(entity, "unit_of_measurement", property->unit);
    if (property->write) {
        cJSON_AddNumberToObject(entity, "min", property->min);
        cJSON_AddNumberToObject(entity, "max", property->max);
        cJSON_AddStringToObject(entity, "mode", property->entity.slider ? "slider" : "box");
    } else {
        cJSON_AddStringToObject(entity, "state_class", "measurement");
    }
}

static void add_stateful(const struct builder *builder, const struct sicp_property *property)
{
    const struct device *device = builder->device;
    const char *platform = platform_of(device, property);
    bool is_text = strcmp(platform, "text") == 0;
    struct sicp_entity look = property->entity;
    if (property->type == SICP_CHOICE) {
        look.device_class = property->write ? NULL : "enum";
    }
    cJSON *entity = add_entity(builder, property->name, platform, &look);
    /* A text has no unknown state, so it shows nothing instead. */
    add_state(entity, device, "state", property->name, is_text ? " or ''" : "");
    if (property->write) {
        add_command(entity, device, property->name);
    }
    if (is_text) {
        cJSON_AddStringToObject(entity, "pattern", "^(([01]?\\d|2[0-3]):[0-5]\\d(:[0-5]\\d)?)?$");
    } else if (property->type == SICP_CHOICE) {
        sicp_value_add_options(entity, property, device_source_names(device));
    } else if (property->type == SICP_NUMBER) {
        describe_number(entity, property);
    } else if (sicp_property_is_power(property)) {
        /* A display that is silent in standby must be switched on while it is offline. */
        entities_add_availability(entity, device, false);
    }
}

static void add_property(const struct builder *builder, const struct sicp_property *property)
{
    bool writable = device_may_write(builder->device, property);
    if (sicp_property_has_state(property)) {
        add_stateful(builder, property);
    } else if (writable) {
        add_buttons(builder, property);
    }
    if (property->type == SICP_CLOCK && writable) {
        struct sicp_entity look = {.name = "Set clock to now",
                                   .icon = "mdi:clock-check",
                                   .category = "config",
                                   .enabled = true};
        add_button(builder, property, make_id(property->name, "now").text, &look, "now");
    }
}

static void add_chain_buttons(const struct builder *builder)
{
    static const struct {
        const char *key;
        const char *leaf;
        const char *payload;
        struct sicp_entity look;
    } buttons[] = {
        {"all_on", "000/set/power", "ON", {.icon = "mdi:television", .enabled = true}},
        {"all_off", "000/set/power", "OFF", {.icon = "mdi:television-off", .enabled = true}},
        {"scan", "scan", "PRESS", {.icon = "mdi:magnify", .category = "config", .enabled = true}},
    };
    for (size_t i = 0; i < COUNT_OF(buttons); i++) {
        cJSON *entity = add_entity(builder, buttons[i].key, "button", &buttons[i].look);
        add_topic(entity, "command_topic", builder->device, buttons[i].leaf);
        cJSON_AddStringToObject(entity, "payload_press", buttons[i].payload);
    }
}

static void add_chain_diagnostics(const struct builder *builder)
{
    /* Those that change with every message are off by default, to spare the history. */
    static const struct {
        const char *key;
        const char *unit;
        const char *state_class;
        struct sicp_entity look;
    } sensors[] = {
        {"displays_online", NULL, "measurement", {.icon = "mdi:monitor-multiple", .enabled = true}},
        {"line_load", "%", "measurement", {.icon = "mdi:gauge", .enabled = true}},
        {"reply_time", "ms", "measurement", {.device_class = "duration"}},
        {"exchanges", NULL, "total_increasing", {.icon = "mdi:swap-horizontal"}},
        {"timeouts", NULL, "total_increasing", {.icon = "mdi:timer-alert", .enabled = true}},
        {"refusals", NULL, "total_increasing", {.icon = "mdi:cancel", .enabled = true}},
        {"noise", NULL, "total_increasing", {.icon = "mdi:waveform", .enabled = true}},
    };
    for (size_t i = 0; i < COUNT_OF(sensors); i++) {
        struct sicp_entity look = sensors[i].look;
        look.category = "diagnostic";
        cJSON *entity = add_entity(builder, sensors[i].key, "sensor", &look);
        add_state(entity, builder->device, "stats", sensors[i].key, "");
        json_add_optional(entity, "unit_of_measurement", sensors[i].unit);
        cJSON_AddStringToObject(entity, "state_class", sensors[i].state_class);
    }
    struct sicp_entity look = {
        .device_class = "connectivity", .category = "diagnostic", .enabled = true};
    cJSON *port = add_entity(builder, "port", "binary_sensor", &look);
    add_topic(port, "state_topic", builder->device, "status");
    cJSON_AddStringToObject(port, "payload_on", "online");
    cJSON_AddStringToObject(port, "payload_off", "offline");
    entities_add_availability(port, builder->device, false);
}

cJSON *entities_build(const struct device *device)
{
    struct builder builder = {device, cJSON_CreateObject()};
    const struct sicp_model *model = device_model(device);
    for (size_t i = 0; model && i < model->property_count; i++) {
        add_property(&builder, &model->properties[i]);
    }
    if (device->kind == DEVICE_CHAIN) {
        add_chain_buttons(&builder);
        add_chain_diagnostics(&builder);
    }
    return builder.components;
}
