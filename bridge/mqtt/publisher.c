#include "mqtt/publisher.h"

#include "hass/discovery.h"
#include "site/device.h"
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
    char topic[];
};

struct publisher {
    struct site *site;
    struct client *client;
    struct watch *timer;
    bool started;
    bool owes_online;
    usec_t announce_at;
    struct result *results;
    struct result *last_result;
    size_t result_bytes;
};

static void retain(const struct publisher *publisher, const struct device *device, const char *leaf,
                   const char *payload)
{
    char *topic = device_topic(device, leaf);
    client_publish(publisher->client, topic, payload, true);
    free(topic);
}

static void retain_discovery(void *client, const char *topic, const char *payload)
{
    client_publish(client, topic, payload, true);
}

static void send_status(const struct publisher *publisher, struct device *device, bool online)
{
    device->retained.says_online = online;
    retain(publisher, device, "status", online ? "online" : "offline");
}

static void send_state(const struct publisher *publisher, struct device *device, bool blank,
                       bool always)
{
    char *state = device_format_state(device, blank);
    uint64_t hash = text_hash(state);
    if (always || hash != device->retained.state_hash) {
        retain(publisher, device, "state", state);
    }
    device->retained.state_hash = hash;
    free(state);
}

/* ---- Changes ---- */

static bool is_announced(const struct device *device)
{
    device_model(device); /* a group notices here that its shape has changed */
    return device->retained.announced && device->retained.shape == device->shape;
}

static void send_change(const struct publisher *publisher, struct device *device)
{
    bool online = device_is_online(device);
    device->changed = false;
    if (!is_announced(device)) {
        device->owed = true;
        if (device->retained.says_online && !online) {
            send_status(publisher, device, false);
        }
        return;
    }
    if (device_model(device)) {
        send_state(publisher, device, false, false);
    }
    if (online != device->retained.says_online) {
        send_status(publisher, device, online);
    }
}

static void clear(const struct publisher *publisher, struct device *device)
{
    discovery_withdraw(device, (struct discovery_sink){publisher->client, retain_discovery});
    if (device->kind != DEVICE_CHAIN) {
        retain(publisher, device, "info", "");
        retain(publisher, device, "state", "");
    }
    retain(publisher, device, "status", "");
    site_remove(device);
}

static void send_changes(const struct publisher *publisher)
{
    struct device *next = NULL;
    for (struct device *device = publisher->site->devices;
         device && client_has_room(publisher->client); device = next) {
        next = device->next;
        if (device->forgotten) {
            clear(publisher, device);
        } else if (device->changed) {
            send_change(publisher, device);
        }
    }
}

/* ---- Announcements ---- */

static void describe(const struct publisher *publisher, struct device *device)
{
    const struct sicp_model *model = device_model(device);
    /* Home Assistant logs an error for a value that its entity does not list, old or new. */
    if (model && device->retained.state_outdated) {
        send_state(publisher, device, true, false);
    }
    if (publisher->site->config->homeassistant.enabled) {
        discovery_announce(device, (struct discovery_sink){publisher->client, retain_discovery});
    }
    if (model) {
        char *info = device_format_info(device);
        retain(publisher, device, "info", info);
        free(info);
        send_state(publisher, device, false, true);
    }
}

static void announce(const struct publisher *publisher, struct device *device)
{
    if (!device_is_gone(device)) {
        describe(publisher, device);
    } else if (device->retained.state) {
        retain(publisher, device, "state", device->retained.state);
    }
    send_status(publisher, device, device_is_online(device));
    device->owed = false;
    device->retained.announced = true;
    device->retained.state_outdated = false;
    device->retained.shape = device->shape;
}

static void send_announcements(struct publisher *publisher)
{
    usec_t now = clock_now();
    publisher->announce_at =
        usec_max(publisher->announce_at, now - (usec_t)ANNOUNCEMENT_BURST * ANNOUNCEMENT_PERIOD);
    FOR_EACH_DEVICE (device, publisher->site) {
        if (!device->owed || (!device->retained.announced && !device_is_settled(device))) {
            continue;
        }
        if (publisher->announce_at > now) {
            watch_within(publisher->timer, publisher->announce_at - now);
            return;
        }
        if (!client_has_room(publisher->client)) {
            return;
        }
        announce(publisher, device);
        publisher->announce_at += ANNOUNCEMENT_PERIOD;
    }
}

/* ---- Results ---- */

static void queue_result(void *context, const char *topic, const char *payload)
{
    struct publisher *publisher = context;
    size_t size = sizeof(struct result) + strlen(topic) + strlen(payload) + 2;
    if (publisher->result_bytes + size > PUBLISHER_MAX_RESULT_BYTES) {
        log_write(LOG_WARNING, "dropped a result: the broker takes them more slowly than commands "
                               "come. Stop whatever floods these topics");
        return;
    }
    struct result *result = memory_new(size);
    result->size = size;
    result->payload = stpcpy(result->topic, topic) + 1;
    memcpy(result->payload, payload, strlen(payload) + 1);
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
    client_publish(publisher->client, publisher->results->topic, publisher->results->payload,
                   false);
    drop_result(publisher);
}

/* ---- The whole ---- */

/*
 * A default Mosquitto holds a message back for up to 40 ms if another has just gone to the same
 * subscriber. So while a command is on the line, other news waits, and its state goes out first.
 */
static bool gives_way_to_command(const struct publisher *publisher)
{
    struct site *site = publisher->site;
    struct device *awaited = site->awaited;
    usec_t left = site->awaited_since + RIGHT_OF_WAY - clock_now();
    if (awaited && !awaited->changed && !publisher->results && left > 0) {
        watch_within(publisher->timer, left);
        return true;
    }
    site->awaited = NULL;
    if (awaited && awaited->changed && !awaited->forgotten && client_has_room(publisher->client)) {
        send_change(publisher, awaited);
    }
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

struct publisher *publisher_new(struct event_base *loop, struct site *site, struct client *client)
{
    struct publisher *publisher = memory_new(sizeof *publisher);
    *publisher = (struct publisher){
        .site = site, .client = client, .timer = watch_timer(loop, flush, publisher)};
    site->listener = (struct site_listener){publisher, on_changed, queue_result};
    return publisher;
}

void publisher_free(struct publisher *publisher)
{
    publisher->site->listener = (struct site_listener){0};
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
    FOR_EACH_DEVICE (device, publisher->site) {
        device->changed = true;
    }
    publisher_repeat_all(publisher);
}

void publisher_repeat_all(struct publisher *publisher)
{
    FOR_EACH_DEVICE (device, publisher->site) {
        device->owed |= !device_is_gone(device) || !device->retained.announced;
    }
    publisher_resume(publisher);
}

void publisher_send_stats(struct publisher *publisher, const struct site_chain *chain)
{
    if (publisher->started && client_has_room(publisher->client)) {
        char *topic = device_topic(chain->device, "stats");
        char *stats = device_format_stats(chain);
        client_publish(publisher->client, topic, stats, false);
        free(stats);
        free(topic);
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
        if (device->retained.says_online) {
            send_status(publisher, device, false);
        }
    }
}
