#include "entities.h"

#include "derived_entities.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

static struct identifier set_topic(const struct sicp_property *property)
{
    struct identifier leaf;
    text_format(leaf.text, sizeof leaf.text, "set/%s", property->name);
    return leaf;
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

static bool is_a_property(const struct entity_builder *builder, const char *key)
{
    const struct sicp_property *property =
        sicp_model_find(device_model(builder->device), key, NULL);
    return property && strcmp(property->name, key) == 0;
}

/* In a user's model, the key that a button would get may be a property's, or another button's. */
static struct identifier unused_key(const struct entity_builder *builder, struct identifier key)
{
    struct identifier unused = key;
    for (int number = 2;
         is_a_property(builder, unused.text) || !entity_key_is_free(builder, unused.text);
         number++) {
        text_format(unused.text, sizeof unused.text, "%s_%d", key.text, number);
    }
    return unused;
}

/* Returns a key for each option; the caller frees the array. If two options give the same key, as
 * "1.5" and "1/5" do, the later one keeps it. */
static struct identifier *keys_of_options(const struct sicp_property *property)
{
    struct identifier *keys = memory_new(property->options.count * sizeof *keys);
    for (size_t i = 0; i < property->options.count; i++) {
        keys[i] = naming_join(property->name, property->options.items[i].name);
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(keys[earlier].text, keys[i].text) == 0) {
                keys[earlier] = naming_join(keys[i].text, "2");
            }
        }
    }
    return keys;
}

static void add_buttons(const struct entity_builder *builder, const struct sicp_property *property)
{
    if (property->options.count == 1 && strcmp(property->name, "key") != 0) {
        entity_add_button(builder, property->name, &property->entity, set_topic(property).text,
                          property->options.items[0].name);
        return;
    }
    struct identifier *keys = keys_of_options(property);
    for (size_t i = 0; i < property->options.count; i++) {
        const char *option = property->options.items[i].name;
        struct sicp_entity appearance = property->entity;
        struct device_name name;
        text_format(name.text, sizeof name.text, "%s %s",
                    appearance.name ? appearance.name : naming_in_words(property->name).text,
                    option);
        appearance.name = name.text;
        appearance.icon = icon_of_key(option, appearance.icon);
        entity_add_button(builder, unused_key(builder, keys[i]).text, &appearance,
                          set_topic(property).text, option);
    }
    free(keys);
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

static void add_control(cJSON *entity, const struct device *device,
                        const struct sicp_property *property)
{
    entity_add_topic(entity, "command_topic", device, set_topic(property).text);
    /* A display that its remote control put into a silent standby is unreachable, but its power
     * switch must still be able to wake it. */
    entity_add_availability(entity, device,
                            sicp_property_is_power(property) ? AVAILABLE_WITH_PORT
                                                             : AVAILABLE_UNLESS_UNREACHABLE);
    /*
     * This is how MQTT says "assumed state", which offers both On and Off at all times. A wall's
     * own switch has no command, and shows what its tiles do.
     */
    if (property->type == SICP_SWITCH && !property->read && *property->write) {
        cJSON_AddTrueToObject(entity, "optimistic");
    }
}

static void add_stateful(const struct entity_builder *builder, const struct sicp_property *property)
{
    const struct device *device = builder->device;
    const char *platform = platform_of(device, property);
    bool is_text = strcmp(platform, "text") == 0;
    struct sicp_entity appearance = property->entity;
    if (property->type == SICP_CHOICE) {
        appearance.device_class = property->write ? NULL : "enum";
    }
    cJSON *entity = entity_add(builder, property->name, platform, &appearance);
    /* A text has no unknown state, so it shows nothing instead. */
    entity_add_state(entity, device, "state", property->name, is_text ? " or ''" : "");
    if (property->write) {
        add_control(entity, device, property);
    }
    if (is_text) {
        cJSON_AddStringToObject(entity, "pattern", "^(([01]?\\d|2[0-3]):[0-5]\\d(:[0-5]\\d)?)?$");
    } else if (property->type == SICP_CHOICE) {
        sicp_value_add_options(entity, property, device_source_names(device));
    } else if (property->type == SICP_NUMBER) {
        describe_number(entity, property);
    }
}

static void add_property(const struct entity_builder *builder, const struct sicp_property *property)
{
    bool writable = device_may_write(builder->device, property);
    if (sicp_property_has_state(property)) {
        add_stateful(builder, property);
    } else if (writable) {
        add_buttons(builder, property);
    }
    if (property->type == SICP_CLOCK && writable) {
        struct sicp_entity appearance = {.name = "Set clock to now",
                                         .icon = "mdi:clock-check",
                                         .category = "config",
                                         .enabled = true};
        entity_add_button(builder, unused_key(builder, naming_join(property->name, "now")).text,
                          &appearance, set_topic(property).text, "now");
    }
}

cJSON *entities_build(const struct device *device)
{
    struct entity_builder builder = {device, naming_device_id(device), naming_stem(device),
                                     cJSON_CreateObject()};
    const struct sicp_model *model = device_model(device);
    for (size_t i = 0; model && i < model->property_count; i++) {
        add_property(&builder, &model->properties[i]);
    }
    derived_entities_add(&builder);
    return builder.components;
}
