#include "catalogue.h"

#include "link/inventory.h"

#include <stdlib.h>
#include <string.h>

struct listing {
    const struct config *config;
    cJSON *ports;
};

static const char *chain_on(const struct config *config, const char *device)
{
    const char *name = NULL;
    for (size_t i = 0; !name && i < config->chain_count; i++) {
        char *target = realpath(config->chains[i].port, NULL);
        name = target && strcmp(target, device) == 0 ? config->chains[i].name : NULL;
        free(target);
    }
    return name;
}

/* An adapter chooses these words itself, and they need not be UTF-8. */
static void add_label(cJSON *object, const char *key, const char *label)
{
    if (label) {
        cJSON_AddStringToObject(object, key, text_excerpt(label).text);
    }
}

static void list_port(void *context, const struct inventory_port *port)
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
    inventory_visit(list_port, &listing);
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
