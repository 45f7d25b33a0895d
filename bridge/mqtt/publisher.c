#include "publisher.h"

#include "device_messages.h"
#include "optional_topics.h"
#include "site/device.h"
#include "site/payload.h"
#include "site/topic.h"

#include <stdlib.h>
#include <string.h>

/* Mosquitto drops what a subscriber is more than 1,000 messages behind on. */
#define ANNOUNCEMENT_PERIOD 2500 /* microseconds */
#define ANNOUNCEMENT_BURST 50

/* This is long enough for the exchange in flight and the command's own. */
#define COMMAND_PRIORITY_TIME MILLISECONDS(60)

#define MAX_RESULT_BYTES ((size_t)4 * 1024 * 1024) /* in the queue */

struct queued_result {
    struct queued_result *next;
    size_t size;
    const struct device *device; /* which the result is about, or NULL */
    char *payload;
    char path[];
};

enum publisher_mode {
    SILENT, /* results are kept */
    PUBLISHING,
    DRAINING, /* only results go out */
};

struct publisher {
    struct site *site;
    struct client *client;
    struct retained_cache *cache;
    struct device_messages messages;
    struct optional_topics optional;
    struct observer *observer;
    struct timer *timer;
    enum publisher_mode mode;
    bool online_due;
    usec_t announce_at;
    const struct device *awaited; /* a display whose state somebody is waiting for, or NULL */
    usec_t awaited_since;
    struct queued_result *results;
    struct queued_result *last_result;
    size_t result_bytes;
};

/* ---- Devices ---- */

static void send_changes(const struct publisher *publisher)
{
    while (client_has_room(publisher->client)) {
        const struct device *device = observer_next(publisher->observer);
        if (!device) {
            break;
        }
        device_messages_update(&publisher->messages, device);
    }
}

static bool is_ready_to_announce(const struct publisher *publisher, const struct device *device)
{
    enum announcement announcement = retained_cache_get(publisher->cache, device)->announcement;
    return announcement == ANNOUNCEMENT_REPEAT_DUE ||
           (announcement == ANNOUNCEMENT_FIRST_DUE && device_is_settled(device));
}

static void send_announcements(struct publisher *publisher)
{
    usec_t now = timer_now(publisher->timer);
    publisher->announce_at =
        usec_max(publisher->announce_at, now - (usec_t)ANNOUNCEMENT_BURST * ANNOUNCEMENT_PERIOD);
    for (const struct device *device = publisher->site->devices; device; device = device->next) {
        if (!is_ready_to_announce(publisher, device)) {
            continue;
        }
        if (publisher->announce_at > now) {
            timer_within(publisher->timer, publisher->announce_at - now);
            return;
        }
        if (!client_has_room(publisher->client)) {
            return;
        }
        device_messages_announce(&publisher->messages, device);
        publisher->announce_at += ANNOUNCEMENT_PERIOD;
    }
}

/* ---- Results ---- */

/* Home Assistant flips a switch that cannot be read as it sends the command, and not back. */
static bool may_mislead(const struct publisher *publisher, enum chain_outcome outcome)
{
    return publisher->site->config->homeassistant.enabled && outcome != CHAIN_OK &&
           outcome != CHAIN_SUPERSEDED && outcome != CHAIN_INVALID;
}

static void queue_result(void *context, const struct observer_result *ended)
{
    struct publisher *publisher = context;
    size_t size = sizeof(struct queued_result) + strlen(ended->path) + strlen(ended->payload) + 2;
    if (!client_config(publisher->client)->broker.url) {
        return;
    }
    if (publisher->result_bytes + size > MAX_RESULT_BYTES) {
        log_write(LOG_WARNING, "dropped a result: the broker takes them more slowly than commands "
                               "come. Stop whatever floods these topics");
        return;
    }
    struct queued_result *result = memory_new(size);
    result->size = size;
    result->device = topic_find_device(publisher->site, ended->path);
    if (result->device && may_mislead(publisher, ended->outcome)) {
        struct cached_device *cached = retained_cache_get(publisher->cache, result->device);
        if (cached_is_announced(cached)) {
            cached->state = CACHED_STATE_STALE;
        }
    }
    result->payload = stpcpy(result->path, ended->path) + 1;
    memcpy(result->payload, ended->payload, strlen(ended->payload) + 1);
    *(publisher->results ? &publisher->last_result->next : &publisher->results) = result;
    publisher->last_result = result;
    publisher->result_bytes += size;
    publisher_resume(publisher);
}

static void drop_result(struct publisher *publisher)
{
    struct queued_result *result = publisher->results;
    publisher->results = result->next;
    publisher->result_bytes -= result->size;
    free(result);
}

static void send_result(struct publisher *publisher)
{
    const struct queued_result *result = publisher->results;
    if (result->device && publisher->mode == PUBLISHING) {
        device_messages_before_result(&publisher->messages, result->device);
    }
    device_messages_publish(&publisher->messages, result->path, "result", result->payload, false);
    drop_result(publisher);
}

static void send_results(struct publisher *publisher)
{
    while (publisher->results && client_has_room(publisher->client)) {
        send_result(publisher);
    }
}

/* ---- What goes out first ---- */

/*
 * A default Mosquitto holds a message back for up to 40 ms if another has just gone to the same
 * subscriber. So while a command is on the line, other messages wait, and the state of the
 * command's display goes out first.
 */
static bool waits_for_command(struct publisher *publisher)
{
    const struct device *awaited = publisher->awaited;
    usec_t left = publisher->awaited_since + COMMAND_PRIORITY_TIME - timer_now(publisher->timer);
    if (awaited && client_has_room(publisher->client) &&
        observer_take(publisher->observer, awaited)) {
        device_messages_update(&publisher->messages, awaited);
    } else if (awaited && !publisher->results && left > 0) {
        timer_within(publisher->timer, left);
        return true;
    }
    publisher->awaited = NULL;
    return false;
}

/* State goes before results, so that whoever sees "ok" finds the new state already there. */
static void flush(void *context)
{
    struct publisher *publisher = context;
    if (publisher->mode == DRAINING) {
        send_results(publisher);
    }
    if (publisher->mode != PUBLISHING || waits_for_command(publisher)) {
        return;
    }
    send_changes(publisher);
    send_results(publisher);
    send_announcements(publisher);
    if (publisher->online_due && client_has_room(publisher->client)) {
        client_publish(publisher->client, client_status_topic(publisher->client),
                       topic_status(true), true);
        publisher->online_due = false;
    }
    usec_t now = timer_now(publisher->timer);
    usec_t again_at = optional_topics_update(&publisher->optional, now);
    if (again_at != NEVER) {
        timer_within(publisher->timer, again_at - now);
    }
}

void publisher_resume(struct publisher *publisher)
{
    timer_within(publisher->timer, 0);
}

static void on_changed(void *publisher)
{
    publisher_resume(publisher);
}

static void on_event(void *context, const struct site_event *event)
{
    struct publisher *publisher = context;
    if (event->kind == SITE_CHANGE && client_config(publisher->client)->broker.url) {
        optional_topics_add_event(&publisher->optional, event->change, timer_now(publisher->timer));
        publisher_resume(publisher);
    }
}

static void on_sampled(void *context)
{
    const struct publisher *publisher = context;
    for (size_t i = 0; i < publisher->site->config->chain_count; i++) {
        const struct site_chain *chain = &publisher->site->chains[i];
        if (publisher->mode == PUBLISHING && client_has_room(publisher->client)) {
            char *stats = json_finish(payload_stats(chain));
            device_messages_publish(&publisher->messages, chain->device->path, "stats", stats,
                                    false);
            free(stats);
        }
    }
}

struct publisher *publisher_new(struct timers *timers, struct retained_cache *cache,
                                struct client *client)
{
    struct site *site = cache->site;
    struct publisher *publisher = memory_new(sizeof *publisher);
    *publisher = (struct publisher){.site = site,
                                    .client = client,
                                    .cache = cache,
                                    .messages = {client, cache},
                                    .optional = {.site = site, .client = client},
                                    .timer = timer_new(timers, flush, publisher)};
    publisher->observer = observer_new(site, site->config->mqtt.base_topic,
                                       (struct observer_listener){.context = publisher,
                                                                  .changed = on_changed,
                                                                  .result = queue_result,
                                                                  .event = on_event,
                                                                  .sampled = on_sampled});
    return publisher;
}

void publisher_free(struct publisher *publisher)
{
    observer_free(publisher->observer);
    while (publisher->results) {
        drop_result(publisher);
    }
    optional_topics_free(&publisher->optional);
    free(publisher);
}

void publisher_connected(struct publisher *publisher)
{
    permissions_connected(&publisher->optional.permissions, publisher->client);
}

void publisher_progressed(struct publisher *publisher)
{
    permissions_progressed(&publisher->optional.permissions, publisher->client);
    publisher_resume(publisher);
}

void publisher_start(struct publisher *publisher)
{
    publisher->mode = PUBLISHING;
    publisher->online_due = true;
    optional_topics_repeat(&publisher->optional);
    for (const struct device *device = publisher->site->devices; device; device = device->next) {
        cached_mark_dirty(retained_cache_get(publisher->cache, device));
    }
    publisher_resume(publisher);
}

void publisher_repeat_all(struct publisher *publisher)
{
    FOR_EACH_DEVICE (device, publisher->site) {
        if (!device_is_gone(device)) {
            cached_mark_dirty(retained_cache_get(publisher->cache, device));
        }
    }
    publisher_resume(publisher);
}

void publisher_execute(struct publisher *publisher, const struct command_message *message)
{
    const struct device *display = command_execute(publisher->observer, message);
    if (display && !publisher->awaited) {
        publisher->awaited = display;
        publisher->awaited_since = message->now;
    }
}

void publisher_withdraw_all(struct publisher *publisher)
{
    if (publisher->mode != PUBLISHING || !client_is_connected(publisher->client)) {
        return;
    }
    FOR_EACH_DEVICE (device, publisher->site) {
        device_messages_withdraw(&publisher->messages, device);
    }
}

/* ---- Leaving a broker ---- */

void publisher_drain(struct publisher *publisher)
{
    if (publisher->mode == PUBLISHING) {
        send_changes(publisher);
        publisher->mode = DRAINING;
    }
}

bool publisher_awaits_results(const struct publisher *publisher)
{
    return publisher->mode == DRAINING && observer_awaits_results(publisher->observer);
}

void publisher_go_offline(struct publisher *publisher)
{
    if (publisher->mode == DRAINING && client_is_connected(publisher->client)) {
        while (publisher->results) {
            send_result(publisher);
        }
        optional_topics_send_events(&publisher->optional, timer_now(publisher->timer));
        FOR_EACH_DEVICE (device, publisher->site) {
            device_messages_set_offline(&publisher->messages, device);
        }
    }
    publisher->mode = SILENT;
}

void publisher_redirected(struct publisher *publisher)
{
    const struct config_mqtt *config = client_config(publisher->client);
    observer_set_origin(publisher->observer, config->base_topic);
    optional_topics_free(&publisher->optional);
    while (publisher->results && !config->broker.url) {
        drop_result(publisher);
    }
}
