#include "publisher.h"

#include "hass/discovery.h"
#include "site/device.h"
#include "site/payload.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

/* Mosquitto drops what a subscriber is more than 1,000 messages behind on. */
#define ANNOUNCEMENT_PERIOD 2500
#define ANNOUNCEMENT_BURST 50

/* Enough for the exchange in flight and the command's own. */
#define RIGHT_OF_WAY MILLISECONDS(60)

struct result {
    struct result *next;
    size_t size;
    char *payload;
    char path[];
};

struct publisher {
    struct site *site;
    struct client *client;
    struct mirror *mirror;
    struct follower *follower;
    struct watch *timer;
    bool started;
    bool owes_online;
    usec_t announce_at;
    const struct device *awaited; /* a display whose state somebody is waiting for, or NULL */
    usec_t awaited_since;
    struct result *results;
    struct result *last_result;
    size_t result_bytes;
};

static void publish(const struct publisher *publisher, const char *path, const char *leaf,
                    const char *payload, bool retained)
{
    struct text topic = {0};
    text_append(&topic, "%s/%s/%s", publisher->site->config->mqtt.base_topic, path, leaf);
    client_publish(publisher->client, topic.data, payload, retained);
    free(topic.data);
}

static void retain(const struct publisher *publisher, const struct device *device, const char *leaf,
                   const char *payload)
{
    publish(publisher, device->path, leaf, payload, true);
}

static void retain_discovery(void *client, const char *topic, const char *payload)
{
    client_publish(client, topic, payload, true);
}

static void send_status(const struct publisher *publisher, const struct device *device, bool online)
{
    struct retained *retained = mirror_of(publisher->mirror, device);
    retained->has_status = true;
    retained->says_online = online;
    retain(publisher, device, "status", online ? "online" : "offline");
}

static void send_state(const struct publisher *publisher, const struct device *device, bool blank,
                       bool always)
{
    struct retained *retained = mirror_of(publisher->mirror, device);
    char *state = json_finish(payload_state(device, blank));
    uint64_t hash = text_hash(state);
    if (always || hash != retained->state_hash) {
        retain(publisher, device, "state", state);
    }
    retained->state_hash = hash;
    free(state);
}

/* ---- Changes ---- */

static void clear(const struct publisher *publisher, const struct device *device)
{
    discovery_withdraw(device, mirror_of(publisher->mirror, device)->entities,
                       (struct discovery_sink){publisher->client, retain_discovery});
    if (device->kind != DEVICE_CHAIN) {
        retain(publisher, device, "info", "");
        retain(publisher, device, "state", "");
    }
    retain(publisher, device, "status", "");
    mirror_clear(publisher->mirror, device);
}

static void send_change(const struct publisher *publisher, const struct device *device)
{
    struct retained *retained = mirror_of(publisher->mirror, device);
    bool online = device_is_online(device);
    if (device->forgotten) {
        clear(publisher, device);
        return;
    }
    if (!retained->announced || retained->shape != device->shape) {
        retained->owed = true;
        if (retained->says_online && !online) {
            send_status(publisher, device, false);
        }
        return;
    }
    if (device_model(device)) {
        send_state(publisher, device, false, false);
    }
    if (online != retained->says_online) {
        send_status(publisher, device, online);
    }
}

static void send_changes(const struct publisher *publisher)
{
    while (client_has_room(publisher->client)) {
        const struct device *device = follower_next(publisher->follower);
        if (!device) {
            break;
        }
        send_change(publisher, device);
    }
}

/* ---- Announcements ---- */

static void send_info(const struct publisher *publisher, const struct device *device)
{
    const char *entities = mirror_of(publisher->mirror, device)->entities;
    cJSON *info = payload_info(device);
    if (entities) {
        cJSON_AddRawToObject(info, "entities", entities);
    }
    char *payload = json_finish(info);
    retain(publisher, device, "info", payload);
    free(payload);
}

static void describe(const struct publisher *publisher, const struct device *device)
{
    struct retained *retained = mirror_of(publisher->mirror, device);
    const struct sicp_model *model = device_model(device);
    bool reshaped = retained->announced && retained->shape != device->shape;
    /* Home Assistant logs an error for a value that its entity does not list, old or new. */
    if (model && (reshaped || retained->state_outdated)) {
        send_state(publisher, device, true, false);
    }
    if (publisher->site->config->homeassistant.enabled) {
        char *before = retained->entities;
        retained->entities = discovery_announce(
            device, before, (struct discovery_sink){publisher->client, retain_discovery});
        free(before);
    }
    if (model) {
        send_info(publisher, device);
        send_state(publisher, device, false, true);
    }
}

static void announce(const struct publisher *publisher, const struct device *device)
{
    struct retained *retained = mirror_of(publisher->mirror, device);
    if (!device_is_gone(device)) {
        describe(publisher, device);
    } else if (retained->state) {
        retain(publisher, device, "state", retained->state);
    }
    send_status(publisher, device, device_is_online(device));
    retained->owed = false;
    retained->announced = true;
    retained->state_outdated = false;
    retained->shape = device->shape;
}

static void send_announcements(struct publisher *publisher)
{
    usec_t now = clock_now();
    publisher->announce_at =
        usec_max(publisher->announce_at, now - (usec_t)ANNOUNCEMENT_BURST * ANNOUNCEMENT_PERIOD);
    for (const struct device *device = publisher->site->devices; device; device = device->next) {
        const struct retained *retained = mirror_of(publisher->mirror, device);
        if (!retained->owed || (!retained->announced && !device_is_settled(device))) {
            continue;
        }
        if (publisher->announce_at > now) {
            watch_within(publisher->timer, publisher->announce_at - now);
            return;
        }
        if (!client_has_room(publisher->client)) {
            return;
        }
        (device->forgotten ? clear : announce)(publisher, device);
        publisher->announce_at += ANNOUNCEMENT_PERIOD;
    }
}

/* ---- Results ---- */

static void queue_result(void *context, const struct follower_result *ended)
{
    struct publisher *publisher = context;
    size_t size = sizeof(struct result) + strlen(ended->path) + strlen(ended->payload) + 2;
    if (publisher->result_bytes + size > PUBLISHER_MAX_RESULT_BYTES) {
        log_write(LOG_WARNING, "dropped a result: the broker takes them more slowly than commands "
                               "come. Stop whatever floods these topics");
        return;
    }
    struct result *result = memory_new(size);
    result->size = size;
    result->payload = stpcpy(result->path, ended->path) + 1;
    memcpy(result->payload, ended->payload, strlen(ended->payload) + 1);
    *(publisher->results ? &publisher->last_result->next : &publisher->results) = result;
    publisher->last_result = result;
    publisher->result_bytes += size;
    publisher_resume(publisher);
}

static void drop_result(struct publisher *publisher)
{
    struct result *result = publisher->results;
    publisher->results = result->next;
    publisher->result_bytes -= result->size;
    free(result);
}

static void send_result(struct publisher *publisher)
{
    publish(publisher, publisher->results->path, "result", publisher->results->payload, false);
    drop_result(publisher);
}

/* ---- The whole ---- */

/*
 * A default Mosquitto holds a message back for up to 40 ms if another has just gone to the same
 * subscriber. So while a command is on the line, other news waits, and its state goes out first.
 */
static bool gives_way_to_command(struct publisher *publisher)
{
    const struct device *awaited = publisher->awaited;
    usec_t left = publisher->awaited_since + RIGHT_OF_WAY - clock_now();
    if (awaited && client_has_room(publisher->client) &&
        follower_take(publisher->follower, awaited)) {
        send_change(publisher, awaited);
    } else if (awaited && !publisher->results && left > 0) {
        watch_within(publisher->timer, left);
        return true;
    }
    publisher->awaited = NULL;
    return false;
}

/* State goes before results, so that whoever sees "ok" finds the new state already there. */
static void flush(void *context)
{
    struct publisher *publisher = context;
    if (!publisher->started || gives_way_to_command(publisher)) {
        return;
    }
    send_changes(publisher);
    while (publisher->results && client_has_room(publisher->client)) {
        send_result(publisher);
    }
    send_announcements(publisher);
    if (publisher->owes_online && client_has_room(publisher->client)) {
        client_publish(publisher->client, client_status_topic(publisher->client), "online", true);
        publisher->owes_online = false;
    }
}

void publisher_resume(struct publisher *publisher)
{
    watch_within(publisher->timer, 0);
}

static void on_changed(void *publisher)
{
    publisher_resume(publisher);
}

static void on_sampled(void *context)
{
    const struct publisher *publisher = context;
    for (size_t i = 0; i < publisher->site->config->chain_count; i++) {
        const struct site_chain *chain = &publisher->site->chains[i];
        if (publisher->started && client_has_room(publisher->client)) {
            char *stats = json_finish(payload_stats(chain));
            publish(publisher, chain->device->path, "stats", stats, false);
            free(stats);
        }
    }
}

struct publisher *publisher_new(struct event_base *loop, struct mirror *mirror,
                                struct client *client)
{
    struct site *site = mirror->site;
    struct publisher *publisher = memory_new(sizeof *publisher);
    *publisher = (struct publisher){.site = site,
                                    .client = client,
                                    .mirror = mirror,
                                    .timer = watch_timer(loop, flush, publisher)};
    publisher->follower = follower_new(site, site->config->mqtt.base_topic,
                                       (struct follower_listener){.context = publisher,
                                                                  .changed = on_changed,
                                                                  .result = queue_result,
                                                                  .sampled = on_sampled});
    return publisher;
}

void publisher_free(struct publisher *publisher)
{
    follower_free(publisher->follower);
    while (publisher->results) {
        drop_result(publisher);
    }
    watch_free(&publisher->timer);
    free(publisher);
}

void publisher_start(struct publisher *publisher)
{
    publisher->started = true;
    publisher->owes_online = true;
    for (const struct device *device = publisher->site->devices; device; device = device->next) {
        mirror_of(publisher->mirror, device)->owed = true;
    }
    publisher_resume(publisher);
}

void publisher_repeat_all(struct publisher *publisher)
{
    FOR_EACH_DEVICE (device, publisher->site) {
        struct retained *retained = mirror_of(publisher->mirror, device);
        retained->owed |= !device_is_gone(device);
    }
    publisher_resume(publisher);
}

void publisher_execute(struct publisher *publisher, const struct command_message *message)
{
    const struct device *display = command_execute(publisher->follower, message);
    if (display && !publisher->awaited) {
        publisher->awaited = display;
        publisher->awaited_since = message->now;
    }
}

void publisher_say_farewell(struct publisher *publisher)
{
    if (!publisher->started) {
        return;
    }
    send_changes(publisher);
    publisher->started = false;
    for (size_t i = 0; i < publisher->site->config->chain_count; i++) {
        chain_port_closed(publisher->site->chains[i].engine);
    }
    while (publisher->results) {
        send_result(publisher);
    }
    FOR_EACH_DEVICE (device, publisher->site) {
        if (mirror_of(publisher->mirror, device)->says_online) {
            send_status(publisher, device, false);
        }
    }
}
