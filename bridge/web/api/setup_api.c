#include "setup_api.h"

#include "port/port_list.h"

#include <sys/stat.h>

struct listing {
    const struct config *config;
    cJSON *ports;
};

/* By its number, since a chain may reach it through a link. */
static bool is_same_device(const char *path, const char *other_path)
{
    struct stat one;
    struct stat other;
    return stat(path, &one) == 0 && stat(other_path, &other) == 0 && S_ISCHR(one.st_mode) &&
           S_ISCHR(other.st_mode) && one.st_rdev == other.st_rdev;
}

static const char *chain_on(const struct config *config, const char *device)
{
    for (size_t i = 0; i < config->chain_count; i++) {
        if (is_same_device(config->chains[i].port, device)) {
            return config->chains[i].name;
        }
    }
    return NULL;
}

/* An adapter chooses these words itself, and they need not be UTF-8. */
static void add_label(cJSON *object, const char *key, const char *label)
{
    if (label) {
        cJSON_AddStringToObject(object, key, text_excerpt(label).text);
    }
}

static void list_port(void *context, const struct port_list_port *port)
{
    const struct listing *listing = context;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "device", port->device);
    json_add_optional(object, "stable_name", port->stable_name);
    add_label(object, "maker", port->maker);
    add_label(object, "product", port->product);
    json_add_optional(object, "chain", chain_on(listing->config, port->device));
    cJSON_AddItemToArray(listing->ports, object);
}

cJSON *catalogue_ports(const struct config *config)
{
    struct listing listing = {config, cJSON_CreateArray()};
    port_list_visit(list_port, &listing);
    return listing.ports;
}

static cJSON *describe_model(const struct sicp_model *model)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "name", model->name);
    json_add_optional(object, "maker", model->maker);
    json_add_optional(object, "description", model->description);
    cJSON *properties = cJSON_AddArrayToObject(object, "properties");
    for (size_t i = 0; i < model->property_count; i++) {
        cJSON_AddItemToArray(properties, cJSON_CreateString(model->properties[i].name));
    }
    return object;
}

cJSON *catalogue_models(const struct config *config)
{
    cJSON *models = cJSON_CreateArray();
    for (size_t i = 0; i < config->library.count; i++) {
        cJSON_AddItemToArray(models, describe_model(config->library.models[i]));
    }
    return models;
}
