#include "id_collision.h"

#include "hass/discovery.h"

#include <stdlib.h>
#include <string.h>

/* A display's ID starts with its chain's, so a collision shows on the chain too. */
void id_collision_subscribe(const struct device *device, struct client *client)
{
    if (device->group || (device->kind == DEVICE_CHAIN && device->chain)) {
        char *topic = discovery_topic(device);
        client_subscribe_as(client, topic, SUBSCRIPTION_OPTIONAL);
        free(topic);
    }
}

/* Every device's availability has `<base>/bridge/status`. The JSON may have been cut short. */
static bool find_base_topic(const char *payload, char *base, size_t size)
{
    const char *end = strstr(payload, "/bridge/status\"");
    const char *start = end;
    while (start && start > payload && (*start != '"' || start[-1] == '\\')) {
        start--;
    }
    if (!start) {
        return false;
    }
    text_format(base, size, "%.*s\"", (int)(end - start), start);
    cJSON *string = cJSON_Parse(base);
    bool found = cJSON_IsString(string);
    if (found) {
        text_format(base, size, "%s", string->valuestring);
    }
    cJSON_Delete(string);
    return found;
}

void id_collision_check(const struct site *site, const struct mqtt_event *message)
{
    const char *own = site->config->mqtt.base_topic;
    char other[512];
    if (find_base_topic(message->payload, other, sizeof other) && strcmp(other, own) != 0) {
        log_write(LOG_WARNING,
                  "the base topics \"%s\" and \"%s\" give the same IDs in Home Assistant, so two "
                  "bridges would replace each other's devices. If both are in use, change one "
                  "mqtt.base_topic by more than / . _ and spaces",
                  own, other);
    }
}
