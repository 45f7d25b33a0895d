#include "site/topic.h"

#include "device_list.h"
#include "site/device.h"
#include "site/payload.h"

#include <string.h>

const char *const topic_leaf_names[] = {"info", "state", "status"};

bool topic_suits(const struct device *device, enum topic_leaf leaf)
{
    return leaf == TOPIC_STATUS || device->kind != DEVICE_CHAIN;
}

cJSON *topic_payload(const struct device *device, enum topic_leaf leaf)
{
    if (device->forgotten) {
        return NULL;
    }
    if (leaf == TOPIC_STATUS) {
        return cJSON_CreateString(topic_status(device_is_online(device)));
    }
    if (!device_model(device)) {
        return leaf == TOPIC_STATE ? payload_last_state(device) : NULL;
    }
    return leaf == TOPIC_INFO ? payload_info(device) : payload_state(device, false);
}

const char *topic_status(bool online)
{
    return online ? "online" : "offline";
}

cJSON *topic_bridge_info(void)
{
    cJSON *info = cJSON_CreateObject();
    cJSON_AddStringToObject(info, "version", SICP2MQTT_VERSION);
    return info;
}

const struct device *topic_find_device(const struct site *site, const char *path)
{
    const struct device *device = roster_find(site, path);
    const char *slash = strchr(path, '/');
    int id = 0;
    if (!device && slash && !slash[1 + strspn(slash + 1, "0123456789")] &&
        parse_integer(slash + 1, 1, SICP_ID_MAX, &id)) {
        struct site_path chain;
        text_format(chain.text, sizeof chain.text, "%.*s", (int)(slash - path), path);
        device = roster_find(site, roster_display_path(chain.text, id).text);
        device = device && device->kind == DEVICE_DISPLAY ? device : NULL;
    }
    return device && !device->forgotten ? device : NULL;
}
