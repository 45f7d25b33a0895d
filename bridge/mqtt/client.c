#include "client.h"

#include "paho.h"
#include "refusal.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

#define WINDOW_BYTES 65536
#define MESSAGE_OVERHEAD 128 /* Paho's own memory for each */
#define MAX_HEARTBEATS 8
#define BURST_GAP MILLISECONDS(5)
#define BEAT_AFTER_BURST MILLISECONDS(2)
#define BEAT_AFTER_ONE MILLISECONDS(400)
#define BEAT_WHILE_UNCONFIRMED MILLISECONDS(50)
#define BEAT_WHILE_IDLE MILLISECONDS(800)
#define FIRST_BACKOFF MILLISECONDS(250)
#define LONGEST_BACKOFF SECONDS(3)
#define STABLE_CONNECTION SECONDS(10)
#define FAREWELL_PATIENCE SECONDS(1)
#define LONGEST_TURN MILLISECONDS(1) /* so that a flood leaves turns for the lines */

struct client {
    struct event_base *loop;
    const struct config_mqtt *config;
    struct client_listener listener;
    char status_topic[256];
    struct watch *inbox;
    struct watch *timer; /* of the next heartbeat, or the next try to connect */

    bool connected;
    usec_t connected_at;
    usec_t backoff;
    struct error fault;
    struct error tls_detail;

    usec_t handed_over_at; /* when Paho was last given anything */
    uint64_t sent;         /* bytes */
    uint64_t confirmed;
    struct heartbeat {
        int token;
        uint64_t sent;
    } heartbeats[MAX_HEARTBEATS];
    size_t heartbeat_count;
};

static void beat(struct client *client)
{
    char unused_topic[sizeof client->status_topic + 16];
    text_format(unused_topic, sizeof unused_topic, "%s/bridge/heartbeat",
                client->config->base_topic);
    bool stalled = client->heartbeat_count == MAX_HEARTBEATS; /* the keep-alive will end that */
    if (!stalled) {
        client->handed_over_at = clock_now();
        client->heartbeats[client->heartbeat_count++] =
            (struct heartbeat){paho_unsubscribe(unused_topic), client->sent};
    }
    watch_after(client->timer, client->sent > client->confirmed && !stalled ? BEAT_WHILE_UNCONFIRMED
                                                                            : BEAT_WHILE_IDLE);
}

static void on_timer(void *context)
{
    struct client *client = context;
    if (client->connected) {
        beat(client);
    } else {
        client->tls_detail.text[0] = '\0';
        paho_connect();
    }
}

static void take_confirmation(struct client *client, int token)
{
    for (size_t i = 0; i < client->heartbeat_count; i++) {
        if (client->heartbeats[i].token == token) {
            client->confirmed = client->heartbeats[i].sent;
            client->heartbeat_count -= i + 1;
            memmove(client->heartbeats, client->heartbeats + i + 1,
                    client->heartbeat_count * sizeof *client->heartbeats);
            if (client->confirmed == client->sent) {
                watch_after(client->timer, BEAT_WHILE_IDLE);
            } else {
                watch_within(client->timer, BEAT_AFTER_BURST);
            }
            client->listener.progressed(client->listener.context);
            return;
        }
    }
}

static void take_connection(struct client *client)
{
    paho_connect_ended(true);
    log_write(LOG_INFO, "%s to the broker %s", client->connected_at ? "reconnected" : "connected",
              client->config->broker.url);
    client->connected = true;
    client->connected_at = clock_now();
    client->confirmed = client->sent;
    client->heartbeat_count = 0;
    watch_after(client->timer, BEAT_WHILE_IDLE);
    client->listener.connected(client->listener.context);
}

static void try_later(struct client *client)
{
    log_write(LOG_WARNING, "%s", client->fault.text);
    client->connected = false;
    watch_after(client->timer, client->backoff);
    client->backoff = usec_min(client->backoff * 2, LONGEST_BACKOFF);
}

static void take_loss(struct client *client)
{
    if (clock_now() - client->connected_at >= STABLE_CONNECTION) {
        client->backoff = FIRST_BACKOFF;
    }
    error_set(&client->fault, "lost the broker %s; reconnecting", client->config->broker.url);
    try_later(client);
}

static void take_item(struct client *client, const struct inbox_item *item)
{
    size_t used = strlen(client->tls_detail.text);
    switch (item->kind) {
    case INBOX_MESSAGE:
        client->listener.message(client->listener.context, item);
        break;
    case INBOX_CONFIRMED:
        take_confirmation(client, item->code);
        break;
    case INBOX_CONNECTED:
        take_connection(client);
        break;
    case INBOX_LOST:
        take_loss(client);
        break;
    case INBOX_REFUSED:
        paho_connect_ended(false);
        refusal_explain(client->config, item->code, client->tls_detail.text, &client->fault);
        try_later(client);
        break;
    case INBOX_TLS_DETAIL:
        text_format(client->tls_detail.text + used, sizeof client->tls_detail.text - used, "%s",
                    item->topic);
        break;
    case INBOX_DENIED:
        log_write(LOG_WARNING,
                  "the broker denied a subscription; let this user read %s/# and Home "
                  "Assistant's status topic",
                  client->config->base_topic);
        break;
    }
}

static void on_inbox(void *context)
{
    for (usec_t end = clock_now() + LONGEST_TURN; clock_now() < end;) {
        struct inbox_item *item = inbox_take();
        if (!item) {
            break;
        }
        take_item(context, item);
        free(item);
    }
    size_t dropped = inbox_take_dropped();
    if (dropped) {
        log_write_kind(LOG_WARNING, "inbox",
                       "dropped %zu commands without a result: they come faster "
                       "than they can be refused. Stop whatever floods these topics",
                       dropped);
    }
}

struct client *client_new(struct event_base *loop, const struct config_mqtt *config,
                          struct client_listener listener, struct error *error)
{
    struct client *client = memory_new(sizeof *client);
    *client = (struct client){
        .loop = loop, .config = config, .listener = listener, .backoff = FIRST_BACKOFF};
    text_format(client->status_topic, sizeof client->status_topic, "%s/bridge/status",
                config->base_topic);
    if (!paho_open(config, client->status_topic, error)) {
        free(client);
        return NULL;
    }
    error_set(&client->fault, "still connecting to the broker %s", config->broker.url);
    client->inbox = watch_input(loop, inbox_open(), on_inbox, client);
    client->timer = watch_timer(loop, on_timer, client);
    watch_after(client->timer, 0);
    return client;
}

static void on_patience_over(void *over)
{
    *(bool *)over = true;
}

void client_free(struct client *client)
{
    bool over = false;
    struct watch *patience = watch_timer(client->loop, on_patience_over, &over);
    watch_after(patience, FAREWELL_PATIENCE);
    client_publish(client, client->status_topic, "offline", true);
    while (client->connected && !client_is_in_step(client) && !over) {
        event_base_loop(client->loop, EVLOOP_ONCE);
    }
    paho_close(client_is_in_step(client));
    inbox_close();
    watch_free(&patience);
    watch_free(&client->inbox);
    watch_free(&client->timer);
    free(client);
}

const char *client_fault(const struct client *client)
{
    return client->connected ? NULL : client->fault.text;
}

const char *client_status_topic(const struct client *client)
{
    return client->status_topic;
}

/*
 * Returns whether it may be sent. Paho's thread misses a wake-up only while it is finishing another
 * message, so a lone one needs no prompt heartbeat, unless its confirmation is awaited.
 */
static bool count_message(struct client *client, size_t size, bool awaited)
{
    usec_t now = clock_now();
    bool prompt = awaited || now - client->handed_over_at < BURST_GAP;
    if (client->connected) {
        client->sent += size + MESSAGE_OVERHEAD;
        client->handed_over_at = now;
        watch_within(client->timer, prompt ? BEAT_AFTER_BURST : BEAT_AFTER_ONE);
    }
    return client->connected;
}

void client_publish(struct client *client, const char *topic, const char *payload, bool retain)
{
    if (count_message(client, strlen(topic) + strlen(payload), topic == client->status_topic)) {
        paho_publish(topic, payload, retain);
    }
}

void client_subscribe(struct client *client, const char *filter)
{
    if (count_message(client, strlen(filter), true)) {
        paho_subscribe(filter);
    }
}

void client_unsubscribe(struct client *client, const char *filter)
{
    if (count_message(client, strlen(filter), true)) {
        paho_unsubscribe(filter);
    }
}

bool client_has_room(const struct client *client)
{
    return client->connected && client->sent - client->confirmed < WINDOW_BYTES;
}

bool client_is_in_step(const struct client *client)
{
    return client->connected && client->sent == client->confirmed;
}
