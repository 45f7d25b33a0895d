#include "cache.h"

#include "site/device.h"
#include "site/topic.h"

#include <stdlib.h>

char *cache_format_event(const char *path, const char *leaf, cJSON *payload)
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

const char *cache_state(struct sse_cache *cache, const struct device *device)
{
    struct sse_cached_state *state = &cache->states[device->index % COUNT_OF(cache->states)];
    if (state->device != device || state->revision != device->revision) {
        cJSON *payload = topic_payload(device, TOPIC_STATE);
        free(state->text);
        *state = (struct sse_cached_state){
            device, device->revision,
            payload ? cache_format_event(device->path, topic_leaf_names[TOPIC_STATE], payload)
                    : NULL};
    }
    return state->text;
}

const char *cache_properties(struct sse_cache *cache, const struct device *display)
{
    if (display->kind != DEVICE_DISPLAY || device_is_gone(display)) {
        return NULL;
    }
    struct payload_kind kind = payload_kind_of(display);
    for (size_t i = 0; i < COUNT_OF(cache->properties); i++) {
        if (payload_is_same_kind(cache->properties[i].kind, kind)) {
            return cache->properties[i].text;
        }
    }
    struct sse_cached_properties *place =
        &cache->properties[cache->next_properties++ % COUNT_OF(cache->properties)];
    free(place->text);
    *place = (struct sse_cached_properties){kind, json_finish(payload_properties(display))};
    return place->text;
}

cJSON *cache_info(struct sse_cache *cache, const struct device *device)
{
    const char *properties = cache_properties(cache, device);
    return properties ? payload_info_around(device, cJSON_CreateRaw(properties))
                      : topic_payload(device, TOPIC_INFO);
}

void cache_clear(struct sse_cache *cache)
{
    for (size_t i = 0; i < COUNT_OF(cache->states); i++) {
        free(cache->states[i].text);
    }
    for (size_t i = 0; i < COUNT_OF(cache->properties); i++) {
        free(cache->properties[i].text);
    }
    *cache = (struct sse_cache){0};
}
