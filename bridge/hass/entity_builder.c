#include "entity_builder.h"

#include <string.h>

/*
 * Switching an area, by an action or by voice, reaches every switch in it that has no category.
 * And Home Assistant refuses a sensor under Configuration.
 */
static const char *category_of(const char *key, const char *platform, const char *given)
{
    if (!given) {
        return strcmp(platform, "switch") == 0 && strcmp(key, "power") != 0 ? "config" : NULL;
    }
    return strstr(platform, "sensor") ? "diagnostic" : given;
}

bool entity_key_is_free(const struct entity_builder *builder, const char *key)
{
    return !cJSON_GetObjectItemCaseSensitive(builder->components, key);
}

cJSON *entity_add(const struct entity_builder *builder, const char *key, const char *platform,
                  const struct sicp_entity *appearance)
{
    /* Power is the main entity: without a name of its own, it takes the device's. */
    struct device_name words = naming_in_words(key);
    const char *name =
        appearance->name || strcmp(key, "power") == 0 ? appearance->name : words.text;
    cJSON *entity = cJSON_AddObjectToObject(builder->components, key);
    cJSON_AddStringToObject(entity, "platform", platform);
    json_add_format(entity, "unique_id", "%s_%s", builder->id.text, key);
    json_add_nullable(entity, "name", name);
    /* Otherwise the ID would begin with the area, which neither examples nor we can rely on. */
    cJSON_AddStringToObject(entity, "default_entity_id",
                            naming_entity_id(platform, builder->stem.text, name).text);
    json_add_optional(entity, "icon", appearance->icon);
    json_add_optional(entity, "device_class", appearance->device_class);
    json_add_optional(entity, "entity_category", category_of(key, platform, appearance->category));
    if (!appearance->enabled) {
        cJSON_AddFalseToObject(entity, "enabled_by_default");
    }
    if (appearance->hidden) {
        cJSON_AddFalseToObject(entity, "visible_by_default");
    }
    return entity;
}

void entity_add_topic(cJSON *object, const char *key, const struct device *device, const char *leaf)
{
    json_add_format(object, key, "%s/%s/%s", device->site->config->mqtt.base_topic, device->path,
                    leaf);
}

void entity_add_button(const struct entity_builder *builder, const char *key,
                       const struct sicp_entity *appearance, const char *leaf, const char *payload)
{
    cJSON *entity = entity_add(builder, key, "button", appearance);
    entity_add_topic(entity, "command_topic", builder->device, leaf);
    cJSON_AddStringToObject(entity, "payload_press", payload);
}

/* A missing key, or a cleared topic, must give "unknown" rather than an error in the log. */
void entity_add_state(cJSON *entity, const struct device *device, const char *leaf, const char *key,
                      const char *filter)
{
    entity_add_topic(entity, "state_topic", device, leaf);
    json_add_format(entity, "value_template", "{{ (value_json|default({})).get('%s')%s }}", key,
                    filter);
}

bool entity_has_phase(const struct device *device)
{
    const struct sicp_property *own = sicp_model_find(device_model(device), "phase", NULL);
    return !own || !sicp_property_has_state(own);
}

/* These payloads are Home Assistant's defaults. They are spelt out because it can fail to fill them
 * in while another thread imports a platform, and then loses the entity. */
static cJSON *append_status(cJSON *array)
{
    cJSON *object = json_append_object(array);
    cJSON_AddStringToObject(object, "payload_available", "online");
    cJSON_AddStringToObject(object, "payload_not_available", "offline");
    return object;
}

void entity_add_availability(cJSON *object, const struct device *device, enum availability when)
{
    cJSON *topics = cJSON_AddArrayToObject(object, "availability");
    cJSON_AddStringToObject(object, "availability_mode", "all");
    if (when == AVAILABLE_ALWAYS) {
        return;
    }
    json_add_format(append_status(topics), "topic", "%s/bridge/status",
                    device->site->config->mqtt.base_topic);
    if (when == AVAILABLE_UNLESS_UNREACHABLE && entity_has_phase(device)) {
        cJSON *state = append_status(topics);
        entity_add_topic(state, "topic", device, "state");
        cJSON_AddStringToObject(state, "value_template",
                                "{{ 'offline' if not value or value_json.get('phase') == "
                                "'unreachable' else 'online' }}");
        return;
    }
    if (device->kind == DEVICE_DISPLAY) {
        entity_add_topic(append_status(topics), "topic", device->chain->device, "status");
    }
    if (when == AVAILABLE_WHILE_ANSWERING) {
        entity_add_topic(append_status(topics), "topic", device, "status");
    }
}
