#include "topics.h"

#include "site/device.h"
#include "site/payload.h"

#include <stdlib.h>
#include <string.h>

static void add_string_or_null(cJSON *object, const char *key, const char *string)
{
    cJSON_AddItemToObject(object, key, string ? cJSON_CreateString(string) : cJSON_CreateNull());
}

/* `fault` may be NULL. */
static void add_fault(cJSON *object, const struct error *fault)
{
    add_string_or_null(object, "fault", fault ? fault->text : NULL);
    json_add_optional(object, "fault_code", fault ? fault_code_name(fault->code) : NULL);
}

static bool is_chain(const struct device *device)
{
    return device && device->kind == DEVICE_CHAIN && !device_is_gone(device);
}

static cJSON *describe_port(const struct web_host *host, const struct site_chain *chain)
{
    cJSON *port = cJSON_CreateObject();
    cJSON_AddStringToObject(port, "port", chain->config->port);
    add_fault(port, host->port_fault(host->context, chain));
    cJSON *garbled = cJSON_AddArrayToObject(port, "garbled");
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        if (chain_has_id_conflict(chain->engine, id)) {
            cJSON_AddItemToArray(garbled, cJSON_CreateNumber(id));
        }
    }
    return port;
}

static cJSON *describe_scan(const struct site_chain *chain)
{
    cJSON *scan = cJSON_CreateObject();
    cJSON_AddNumberToObject(scan, "progress", chain->scan_progress);
    return scan;
}

static cJSON *describe_broker(const struct web_host *host)
{
    struct error fault;
    cJSON *broker = cJSON_CreateObject();
    add_string_or_null(broker, "url", host->broker_url(host->context));
    add_fault(broker, host->broker_is_healthy(host->context, &fault) ? NULL : &fault);
    if (host->site->config->mqtt.supplied) {
        cJSON_AddTrueToObject(broker, "supplied");
    }
    return broker;
}

static cJSON *bridge_value(const struct topics *topics, const char *leaf)
{
    if (strcmp(leaf, topic_leaf_names[TOPIC_STATUS]) == 0) {
        return cJSON_CreateString(topic_status(true));
    }
    if (strcmp(leaf, topic_leaf_names[TOPIC_INFO]) == 0) {
        cJSON *info = topic_bridge_info();
        cJSON_AddNumberToObject(info, "reloads", topics->reloads);
        return info;
    }
    if (strcmp(leaf, "problems") == 0) {
        return payload_problems(topics->host->site);
    }
    return strcmp(leaf, "broker") == 0 ? describe_broker(topics->host) : NULL;
}

const char *topics_leaf_name(int leaf)
{
    static const char *const own[] = {[TOPICS_GONE] = "gone",
                                      [TOPICS_USAGE] = PAYLOAD_USAGE_LEAF,
                                      [TOPICS_PORT] = "port",
                                      [TOPICS_SCAN] = "scan"};
    return leaf < TOPIC_LEAF_COUNT ? topic_leaf_names[leaf] : own[leaf];
}

bool topics_are_known(const struct device *device)
{
    return device->forgotten || device_is_settled(device);
}

cJSON *topics_device_value(const struct topics *topics, const struct device *device, int leaf)
{
    if (leaf < TOPIC_LEAF_COUNT) {
        return topic_payload(device, (enum topic_leaf)leaf);
    }
    if (leaf == TOPICS_GONE) {
        return payload_gone(device);
    }
    if (leaf == TOPICS_USAGE) {
        return payload_usage(device);
    }
    if (!is_chain(device)) {
        return NULL;
    }
    return leaf == TOPICS_PORT ? describe_port(topics->host, device->chain)
                               : describe_scan(device->chain);
}

static cJSON *value_at(const struct topics *topics, const char *path, const char *name)
{
    if (strcmp(path, "bridge") == 0) {
        return bridge_value(topics, name);
    }
    const struct device *device = topic_find_device(topics->host->site, path);
    if (is_chain(device) && strcmp(name, "stats") == 0) {
        return payload_stats(device->chain);
    }
    for (int leaf = 0; device && leaf < TOPICS_LEAF_COUNT; leaf++) {
        if (strcmp(name, topics_leaf_name(leaf)) == 0 && topics_are_known(device)) {
            return topics_device_value(topics, device, leaf);
        }
    }
    return NULL;
}

cJSON *topics_value(const struct topics *topics, const char *topic)
{
    char *path = memory_copy_string(topic);
    char *slash = strrchr(path, '/');
    cJSON *value = NULL;
    if (slash) {
        *slash = '\0';
        value = value_at(topics, path, slash + 1);
    }
    free(path);
    return value;
}

bool topics_have_value(const struct topics *topics, const char *topic)
{
    cJSON *value = topics_value(topics, topic);
    bool found = value != NULL;
    cJSON_Delete(value);
    return found;
}

const struct device *topics_find_chain(const struct topics *topics, const char *name)
{
    const struct device *device = topic_find_device(topics->host->site, name);
    return is_chain(device) ? device : NULL;
}
