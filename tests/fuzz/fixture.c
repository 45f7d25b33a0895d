#include "fixture.h"

#include "hass/discovery.h"
#include "site/device.h"
#include "site/payload.h"

#include <string.h>

struct site *fixture_site(void)
{
    static const char text[] =
        "mqtt: {url: localhost}\n"
        "chains:\n"
        "- {name: a, port: /a, allow_factory_reset: true, displays: [{id: 1, model: pa},\n"
        "   {id: 2, model: poe}, {id: 3, model: pa-g}, {id: 5, model: sirius},\n"
        "   {id: 4, model: dk-ts, source_names: {DP1: PC}}, {id: 6, model: ctouch}, 7]}\n"
        "- {name: b, port: /b}\n"
        "groups:\n"
        "- {name: g, displays: [a/1-7, b/1]}\n"
        "- {name: w, displays: [a/4-6], wall: {columns: 3, rows: 1, bezel_vertical: 1}}\n";
    static struct config *config;
    struct error error;
    config = config ? config : config_parse("fixture", text, strlen(text), CONFIG_WHOLE, &error);
    require(config);
    struct site *site = site_new(config, 0);
    for (size_t i = 0; i < config->chain_count; i++) {
        chain_port_opened(site->chains[i].engine, 0);
    }
    return site;
}

void fixture_require_json(const char *payload)
{
    cJSON *document = cJSON_Parse(payload);
    require(cJSON_IsObject(document) && text_is_utf8(payload, strlen(payload)));
    cJSON_Delete(document);
}

static void check_discovery(void *context, const char *topic, const char *payload)
{
    (void)context;
    require(text_is_word(topic, "/-_"));
    require(!*payload || *payload == '{');
}

void fixture_finish(struct retained_cache *cache)
{
    struct discovery_sink sink = {NULL, check_discovery};
    FOR_EACH_DEVICE (device, cache->site) {
        const struct cached_device *cached = retained_cache_get(cache, device);
        if (device_is_gone(device)) {
            discovery_withdraw(device, cached->entities, sink);
        } else if (cached->entities) {
            free(discovery_announce(device, cached->entities, sink));
        }
        cJSON *payload =
            device_model(device) ? payload_state(device, false) : payload_last_state(device);
        require(payload || !device->last_known);
        char *state = payload ? json_finish(payload) : NULL;
        if (state) {
            fixture_require_json(state);
        }
        free(state);
    }
    retained_cache_free(cache);
}

void fixture_feed(void *context, const uint8_t *data, size_t size, fixture_handler *handler)
{
    struct arena arena = {0};
    for (const uint8_t *end = data + size; data < end;) {
        const uint8_t *newline = memchr(data, '\n', (size_t)(end - data));
        size_t length = (size_t)((newline ? newline : end) - data);
        char *topic = arena_copy_bytes(&arena, (const char *)data, length);
        size_t split = strcspn(topic, " ");
        topic[split] = '\0';
        if (split < length && text_is_utf8(topic, split)) { /* as a broker makes sure */
            handler(context, topic, topic + split + 1, length - split - 1);
        }
        data += length + (newline != NULL);
    }
    arena_free(&arena);
}
