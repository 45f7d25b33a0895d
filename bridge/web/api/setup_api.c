#include "setup_api.h"

#include "base/response.h"
#include "hass/yaml_export.h"
#include "port/port_list.h"
#include "site/device.h"

#include <stdlib.h>
#include <sys/stat.h>

/* ---- Ports and models ---- */

struct port_listing {
    const struct config *config;
    cJSON *ports;
};

/* Compares device numbers, since a chain may reach its device through a symbolic link. */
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

/* A label comes from the adapter itself, and need not be UTF-8. */
static void add_label(cJSON *object, const char *key, const char *label)
{
    if (label) {
        cJSON_AddStringToObject(object, key, text_excerpt(label).text);
    }
}

static void list_port(void *context, const struct port_list_port *port)
{
    const struct port_listing *listing = context;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "device", port->device);
    json_add_optional(object, "stable_name", port->stable_name);
    json_add_optional(object, "note", port->note);
    add_label(object, "maker", port->maker);
    add_label(object, "product", port->product);
    json_add_optional(object, "chain", chain_on(listing->config, port->device));
    cJSON_AddItemToArray(listing->ports, object);
}

void setup_api_ports(const struct site *site, struct http_request *request)
{
    struct port_listing listing = {site->config, cJSON_CreateArray()};
    port_list_visit(list_port, &listing);
    response_json(request, HTTP_STATUS_OK, listing.ports);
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

void setup_api_models(const struct site *site, struct http_request *request)
{
    cJSON *models = cJSON_CreateArray();
    for (size_t i = 0; i < site->config->library.count; i++) {
        cJSON_AddItemToArray(models, describe_model(site->config->library.models[i]));
    }
    response_json(request, HTTP_STATUS_OK, models);
}

/* ---- Home Assistant's YAML ---- */

typedef void printer(struct text *out, const struct site *site,
                     const struct yaml_export_options *options);

/* Returns why there is nothing to print, or NULL. */
static const char *why_not_printable(const struct site *site)
{
    if (!site->config->homeassistant.enabled) {
        return "discovery is off, so Home Assistant has no entities to build on; set "
               "homeassistant.enabled to true";
    }
    FOR_EACH_DEVICE (device, site) {
        if (device->kind == DEVICE_DISPLAY && device_model(device)) {
            return NULL;
        }
    }
    return "no display is known yet; configure one, or wait for the scan";
}

static void respond_with_yaml(printer *print, const struct site *site, struct http_request *request)
{
    const char *reason = why_not_printable(site);
    if (reason) {
        response_failure(request, HTTP_STATUS_CONFLICT, "%s", reason);
        return;
    }
    struct text out = {0};
    print(&out, site,
          &(struct yaml_export_options){http_query_equals(request, "universal", "yes"), NULL});
    response_text(request, out.data);
    free(out.data);
}

void setup_api_package(const struct site *site, struct http_request *request)
{
    respond_with_yaml(yaml_export_media_players, site, request);
}

void setup_api_dashboard(const struct site *site, struct http_request *request)
{
    respond_with_yaml(yaml_export_dashboard, site, request);
}
