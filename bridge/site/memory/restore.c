#include "site/restore.h"

#include "devices/device_list.h"
#include "last_known.h"
#include "site/device.h"

#include <string.h>

#define MAX_DEVICES 20000

static struct device *restore_display(struct site *site, const struct parsed_path *path)
{
    struct site_chain *chain = site_find_chain(site, path->first.text);
    if (chain && !chain->config->display_count) {
        chain_add_display(chain->engine, path->id, chain->config->settings.model);
    }
    struct device *display = chain ? device_list_display(chain, path->id)
                                   : device_list_add(site, DEVICE_DISPLAY, path->whole.text);
    display->id = path->id;
    return display;
}

struct device *restore_device(struct site *site, const char *path)
{
    struct device *known = device_list_find(site, path);
    if (known) {
        return known->forgotten ? NULL : known;
    }
    struct parsed_path parsed = site_path_parse(path);
    const char *first = parsed.first.text;
    if (site->device_count >= MAX_DEVICES || !config_is_name(first) || !strcmp(first, "bridge")) {
        return NULL;
    }
    if (strcmp(first, "group") == 0) {
        bool is_group = parsed.rest && config_is_name(parsed.rest);
        return is_group ? device_list_add(site, DEVICE_GROUP, path) : NULL;
    }
    if (!parsed.rest) {
        return device_list_add(site, DEVICE_CHAIN, path);
    }
    bool is_display = parsed.id > 0 && strcmp(parsed.whole.text, path) == 0;
    return is_display ? restore_display(site, &parsed) : NULL;
}

void restore_info(const struct device *device, const cJSON *info)
{
    const char *name = json_get_string(info, "model");
    const struct sicp_model *model =
        name ? sicp_library_find(&device->site->config->library, name, NULL) : NULL;
    if (model && device->kind == DEVICE_DISPLAY && !device_is_gone(device)) {
        chain_restore_model(device->chain->engine, device->id, model);
    }
}

/* The model's own name for a source that the earlier run showed under a user's name. */
static const char *plain_name(const cJSON *info, const cJSON *item)
{
    const cJSON *names = cJSON_GetObjectItemCaseSensitive(info, "source_names");
    const cJSON *name = NULL;
    if (strcmp(item->string, "source") != 0 || !cJSON_IsObject(names)) {
        return NULL;
    }
    cJSON_ArrayForEach (name, names) {
        if (cJSON_IsString(name) && strcmp(name->valuestring, item->valuestring) == 0) {
            return name->string;
        }
    }
    return NULL;
}

/* Clears `*current` unless the value would be shown in just that way today. */
static int read_value(const struct device *device, const struct sicp_property *property,
                      const cJSON *info, const cJSON *item, bool *current)
{
    char text[SICP_MAX_NAME + 2] = "";
    if (cJSON_IsNumber(item)) {
        text_format(text, sizeof text, "%.17g", item->valuedouble);
    } else if (cJSON_IsString(item)) {
        text_format(text, sizeof text, "%s", item->valuestring);
    }
    const char *plain = cJSON_IsString(item) ? plain_name(info, item) : NULL;
    struct sicp_value_context context = {device_source_names(device), SICP_UNKNOWN, SICP_UNKNOWN};
    struct error ignored;
    int value = plain ? sicp_options_find(&property->options, plain)
                      : sicp_value_parse(property, text, &context, &ignored);
    *current &= value != SICP_UNKNOWN &&
                strcmp(sicp_value_format(property, value, context.source_names).text, text) == 0;
    return value;
}

static bool restore_values(const struct device *device, const cJSON *info, const cJSON *state)
{
    const struct sicp_model *model = device_model(device);
    const char *earlier_model = json_get_string(info, "model");
    bool same_display =
        !device->group && (!earlier_model || text_same_name(earlier_model, model->name));
    bool current = true;
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        const cJSON *item = cJSON_GetObjectItemCaseSensitive(state, property->name);
        bool given = item && !cJSON_IsNull(item) && sicp_property_has_state(property);
        int value = given ? read_value(device, property, info, item, &current) : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN && same_display &&
            chain_value(device->chain->engine, device->id, property) == SICP_UNKNOWN) {
            chain_restore_value(device->chain->engine, device->id, property, value);
        }
    }
    return current;
}

bool restore_state(struct device *device, const cJSON *info, const cJSON *state)
{
    if (device_model(device)) {
        return restore_values(device, info, state);
    }
    if (!device->last_known && !device->forgotten) {
        last_known_store(device, info, state);
    }
    return true;
}
