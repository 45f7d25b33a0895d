/* The effective configuration as JSON, in the file's own shape. */
#include "config/config.h"

static void add_duration(cJSON *object, const char *key, usec_t duration)
{
    if (duration && duration % SECONDS(60) == 0) {
        json_add_format(object, key, "%gm", usec_to_seconds(duration) / 60);
    } else if (duration && duration % SECONDS(1) == 0) {
        json_add_format(object, key, "%gs", usec_to_seconds(duration));
    } else {
        json_add_format(object, key, "%.11gms", (double)duration / 1000);
    }
}

static void describe_services(cJSON *root, const struct config *config)
{
    cJSON *mqtt = cJSON_AddObjectToObject(root, "mqtt");
    json_add_optional(mqtt, "url", config->mqtt.broker.url);
    json_add_optional(mqtt, "username", config->mqtt.username);
    json_add_optional(mqtt, "password",
                      config->mqtt.password && !config->mqtt.password_file ? CONFIG_MASK : NULL);
    json_add_optional(mqtt, "password_file", config->mqtt.password_file);
    json_add_optional(mqtt, "base_topic", config->mqtt.base_topic);
    json_add_optional(mqtt, "client_id", config->mqtt.client_id);
    json_add_optional(mqtt, "ca_file", config->mqtt.ca_file);
    json_add_optional(mqtt, "cert_file", config->mqtt.cert_file);
    json_add_optional(mqtt, "key_file", config->mqtt.key_file);

    cJSON *hass = cJSON_AddObjectToObject(root, "homeassistant");
    cJSON_AddBoolToObject(hass, "enabled", config->homeassistant.enabled);
    json_add_optional(hass, "discovery_prefix", config->homeassistant.discovery_prefix);
    json_add_optional(hass, "time_platform",
                      config_time_platform_names[config->homeassistant.time_platform]);

    json_add_optional(cJSON_AddObjectToObject(root, "http"), "listen", config->http.listen);
}

static void describe_web(cJSON *object, const struct config_web *web)
{
    json_add_optional(object, "listen", web->listen);
    json_add_optional(object, "password",
                      web->password && !web->password_file ? CONFIG_MASK : NULL);
    json_add_optional(object, "password_file", web->password_file);
    cJSON *hosts = web->host_count ? cJSON_AddArrayToObject(object, "hosts") : NULL;
    for (size_t i = 0; i < web->host_count; i++) {
        cJSON_AddItemToArray(hosts, cJSON_CreateString(web->hosts[i]));
    }
    json_add_optional(object, "trusted_proxy", web->trusted_proxy);
}

static cJSON *describe_display(const struct config_display *display)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "id", display->id);
    json_add_optional(object, "name", display->name);
    json_add_optional(object, "model", display->model ? display->model->name : NULL);
    json_add_optional(object, "area", display->area);
    sicp_value_add_source_names(object, &display->source_names);
    return object;
}

static cJSON *describe_chain(const struct config_chain *chain)
{
    const struct chain_settings *settings = &chain->settings;
    cJSON *object = cJSON_CreateObject();
    json_add_optional(object, "name", chain->name);
    json_add_optional(object, "title", chain->title);
    json_add_optional(object, "port", chain->port);
    json_add_optional(object, "model", settings->model ? settings->model->name : NULL);
    cJSON_AddNumberToObject(object, "baud", settings->baud);
    add_duration(object, "reply_timeout", settings->reply_timeout);
    add_duration(object, "frame_gap", settings->frame_gap);
    add_duration(object, "warm_up", settings->warm_up);
    cJSON *poll = cJSON_AddObjectToObject(object, "poll");
    for (int i = 0; i < SICP_POLL_CLASS_COUNT; i++) {
        add_duration(poll, sicp_poll_class_names[i], settings->poll[i]);
    }
    cJSON_AddBoolToObject(object, "allow_factory_reset", chain->allow_factory_reset);
    cJSON_AddBoolToObject(object, "sync_clock", chain->sync_clock);
    cJSON *displays = chain->display_count ? cJSON_AddArrayToObject(object, "displays") : NULL;
    for (size_t i = 0; i < chain->display_count; i++) {
        cJSON_AddItemToArray(displays, describe_display(&chain->displays[i]));
    }
    return object;
}

static void describe_wall(cJSON *object, const struct sicp_wall *wall)
{
    cJSON_AddNumberToObject(object, "columns", wall->columns);
    cJSON_AddNumberToObject(object, "rows", wall->rows);
    if (wall->bezel_horizontal != SICP_UNKNOWN) {
        cJSON_AddNumberToObject(object, "bezel_horizontal", wall->bezel_horizontal);
    }
    if (wall->bezel_vertical != SICP_UNKNOWN) {
        cJSON_AddNumberToObject(object, "bezel_vertical", wall->bezel_vertical);
    }
}

static cJSON *describe_group(const struct config *config, const struct config_group *group)
{
    cJSON *object = cJSON_CreateObject();
    json_add_optional(object, "name", group->name);
    json_add_optional(object, "title", group->title);
    json_add_optional(object, "area", group->area);
    add_duration(object, "stagger", group->stagger);
    cJSON *members = cJSON_AddArrayToObject(object, "displays");
    for (size_t i = 0; i < group->member_count; i++) {
        char name[64];
        text_format(name, sizeof name, "%s/%03d", config->chains[group->members[i].chain].name,
                    group->members[i].id);
        cJSON_AddItemToArray(members, cJSON_CreateString(name));
    }
    if (group->wall.columns) {
        describe_wall(cJSON_AddObjectToObject(object, "wall"), &group->wall);
    }
    return object;
}

cJSON *config_to_json(const struct config *config)
{
    cJSON *root = cJSON_CreateObject();
    describe_services(root, config);
    if (config->web.listen) {
        describe_web(cJSON_AddObjectToObject(root, "web"), &config->web);
    }
    cJSON *chains = cJSON_AddArrayToObject(root, "chains");
    for (size_t i = 0; i < config->chain_count; i++) {
        cJSON_AddItemToArray(chains, describe_chain(&config->chains[i]));
    }
    cJSON *groups = cJSON_AddArrayToObject(root, "groups");
    for (size_t i = 0; i < config->group_count; i++) {
        cJSON_AddItemToArray(groups, describe_group(config, &config->groups[i]));
    }
    cJSON *models = cJSON_AddArrayToObject(root, "known_models");
    for (size_t i = 0; i < config->library.count; i++) {
        cJSON_AddItemToArray(models, cJSON_CreateString(config->library.models[i]->name));
    }
    return root;
}
