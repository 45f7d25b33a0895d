#include "site/topic.h"

#include "device_list.h"
#include "site/device.h"
#include "site/payload.h"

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
    const struct device *device = device_list_find(site, site_path_parse(path).whole.text);
    return device && !device->forgotten ? device : NULL;
}
