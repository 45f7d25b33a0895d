#include "site/recall.h"

#include "site/device.h"

#include <stdlib.h>
#include <string.h>

#define MAX_DEVICES 20000

/* The device at `path`, made if need be. NULL if no run of the bridge would have used that path. */
static struct device *device_at(struct site *site, const char *path)
{
    struct device *known = site_find(site, path);
    struct site_path levels;
    text_format(levels.text, sizeof levels.text, "%s", path);
    char *second = levels.text;
    const char *first = strsep(&second, "/");
    int id = 0;
    if (known || site->device_count >= MAX_DEVICES || !config_is_name(first) ||
        !strcmp(first, "bridge")) {
        return known;
    }
    if (strcmp(first, "group") == 0) {
        return second && config_is_name(second) ? site_add(site, DEVICE_GROUP, path) : NULL;
    }
    if (!second) {
        return site_add(site, DEVICE_CHAIN, path);
    }
    if (!parse_integer(second, 1, SICP_ID_MAX, &id) ||
        strcmp(site_display_path(first, id).text, path) != 0) {
        return NULL;
    }
    struct site_chain *chain = site_find_chain(site, first);
    if (chain && !chain->config->display_count) {
        chain_add_display(chain->engine, id, chain->config->settings.model);
    }
    return chain ? site_display(chain, id) : site_add(site, DEVICE_DISPLAY, path);
}

/* These become parts of topics, so only plain words are kept. */
static char *sound_entities(const cJSON *entities)
{
    cJSON *sound = cJSON_CreateObject();
    const cJSON *entity = NULL;
    cJSON_ArrayForEach (entity, entities) {
        if (cJSON_IsString(entity) && config_is_name(entity->valuestring) &&
            text_is_word(entity->string, "-_") && strlen(entity->string) < 256) {
            cJSON_AddStringToObject(sound, entity->string, entity->valuestring);
        }
    }
    return json_finish(sound);
}

static void recall_info(struct device *device, cJSON *info)
{
    const cJSON *entities = cJSON_GetObjectItemCaseSensitive(info, "entities");
    const char *name = json_get_string(info, "model");
    const struct sicp_model *model =
        name ? sicp_library_find(&device->site->config->library, name, NULL) : NULL;
    if (cJSON_IsObject(entities)) {
        free(device->retained.entities);
        device->retained.entities = sound_entities(entities);
    }
    if (model && device->kind == DEVICE_DISPLAY && !device_is_gone(device)) {
        chain_recall_model(device->chain->engine, device->id, model);
    }
    cJSON_DeleteItemFromObject(info, "properties"); /* most of its size */
    cJSON_Delete(device->retained.info);
    device->retained.info = cJSON_Duplicate(info, true);
}

/* The model's own name for a source that the earlier run showed under a user's name. */
static const char *plain_name(const struct device *device, const cJSON *item)
{
    const cJSON *names = cJSON_GetObjectItemCaseSensitive(device->retained.info, "source_names");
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

static int read_value(struct device *device, const struct sicp_property *property,
                      const cJSON *item)
{
    char text[SICP_MAX_NAME + 2] = "";
    if (cJSON_IsNumber(item)) {
        text_format(text, sizeof text, "%.17g", item->valuedouble);
    } else if (cJSON_IsString(item)) {
        text_format(text, sizeof text, "%s", item->valuestring);
    }
    const char *plain = cJSON_IsString(item) ? plain_name(device, item) : NULL;
    struct sicp_value_context context = {device_source_names(device), SICP_UNKNOWN, SICP_UNKNOWN};
    struct error ignored;
    int value = plain ? sicp_options_find(&property->options, plain)
                      : sicp_value_parse(property, text, &context, &ignored);
    device->retained.state_outdated |=
        value == SICP_UNKNOWN ||
        strcmp(sicp_value_format(property, value, context.source_names).text, text) != 0;
    return value;
}

static void recall_state(struct device *device, cJSON *state)
{
    const struct sicp_model *model = device_model(device);
    if (!model) {
        cJSON_DeleteItemFromObjectCaseSensitive(state, "power");
        cJSON_AddNullToObject(state, "power");
        free(device->retained.state);
        device->retained.state = cJSON_PrintUnformatted(state);
        return;
    }
    const char *earlier_model = json_get_string(device->retained.info, "model");
    bool same_display =
        !device->group && (!earlier_model || text_same_name(earlier_model, model->name));
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        const cJSON *item = cJSON_GetObjectItemCaseSensitive(state, property->name);
        bool given = item && !cJSON_IsNull(item) && sicp_property_has_state(property);
        int value = given ? read_value(device, property, item) : SICP_UNKNOWN;
        if (value != SICP_UNKNOWN && same_display) {
            chain_recall_value(device->chain->engine, device->id, property, value);
        }
    }
}

void recall_message(struct site *site, const char *topic, const char *payload, size_t length)
{
    const char *leaf = strrchr(topic, '/');
    if (!leaf) {
        return;
    }
    struct site_path path;
    struct error ignored;
    text_format(path.text, sizeof path.text, "%.*s", (int)(leaf - topic), topic);
    bool online = text_equals_bytes("online", payload, length);
    bool is_status =
        strcmp(leaf, "/status") == 0 && (online || text_equals_bytes("offline", payload, length));
    cJSON *document = is_status ? NULL : json_parse(payload, length, &ignored);
    struct device *device =
        is_status || cJSON_IsObject(document) ? device_at(site, path.text) : NULL;
    if (device && is_status) {
        device->retained.says_online = online;
    } else if (device && strcmp(leaf, "/info") == 0) {
        recall_info(device, document);
    } else if (device && strcmp(leaf, "/state") == 0 && device->kind != DEVICE_CHAIN) {
        recall_state(device, document);
    }
    cJSON_Delete(document);
}

void recall_release(struct site *site)
{
    FOR_EACH_DEVICE (device, site) {
        cJSON_Delete(device->retained.info);
        device->retained.info = NULL;
    }
}
