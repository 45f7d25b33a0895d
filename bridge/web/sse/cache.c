#include "cache.h"

#include "site/device.h"
#include "site/topic.h"

#include <stdlib.h>

char *events_make(const char *path, const char *leaf, cJSON *payload)
{
    cJSON *event = cJSON_CreateObject();
    json_add_format(event, "topic", "%s/%s", path, leaf);
    cJSON_AddItemToObject(event, "payload", payload ? payload : cJSON_CreateNull());
    char *line = json_finish(event);
    struct text text = {0};
    text_append(&text, "data: %s\n\n", line);
    free(line);
    return text.data;
}

const char *events_state(struct events_stock *stock, const struct device *device)
{
    struct events_state *state = &stock->states[device->index % COUNT_OF(stock->states)];
    if (state->device != device || state->revision != device->revision) {
        cJSON *payload = topic_payload(device, TOPIC_STATE);
        free(state->text);
        *state = (struct events_state){
            device, device->revision,
            payload ? events_make(device->path, topic_leaf_names[TOPIC_STATE], payload) : NULL};
    }
    return state->text;
}

const char *events_properties(struct events_stock *stock, const struct device *display)
{
    if (display->kind != DEVICE_DISPLAY || device_is_gone(display)) {
        return NULL;
    }
    struct payload_kind kind = payload_kind_of(display);
    for (size_t i = 0; i < COUNT_OF(stock->properties); i++) {
        if (payload_is_same_kind(stock->properties[i].kind, kind)) {
            return stock->properties[i].text;
        }
    }
    struct events_properties *place =
        &stock->properties[stock->next_properties++ % COUNT_OF(stock->properties)];
    free(place->text);
    *place = (struct events_properties){kind, json_finish(payload_properties(display))};
    return place->text;
}

cJSON *events_info(struct events_stock *stock, const struct device *device)
{
    const char *properties = events_properties(stock, device);
    return properties ? payload_info_around(device, cJSON_CreateRaw(properties))
                      : topic_payload(device, TOPIC_INFO);
}

void events_clear(struct events_stock *stock)
{
    for (size_t i = 0; i < COUNT_OF(stock->states); i++) {
        free(stock->states[i].text);
    }
    for (size_t i = 0; i < COUNT_OF(stock->properties); i++) {
        free(stock->properties[i].text);
    }
    *stock = (struct events_stock){0};
}
