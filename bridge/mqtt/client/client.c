#include "client.h"

#include "connection.h"
#include "order_barrier.h"
#include "packet_limit.h"
#include "subscriptions.h"

#include <stdlib.h>
#include <string.h>

#define MAX_UNANSWERED 5000 /* Paho keeps each SUBSCRIBE and UNSUBSCRIBE until it is answered */

/* An immediate heartbeat would compete with the state on its way to the subscribers. */
#define HEARTBEAT_AT_BARRIER MILLISECONDS(1)

struct client {
    const struct mqtt_driver *driver;
    struct client_listener listener;
    struct broker_connection connection;
    char unused_topic[256];
    struct timer *timer; /* of the next heartbeat */

    struct flow_control flow;
    struct order_barrier barrier;
    struct packet_limit limit;
    struct subscriptions subscriptions;
    unsigned unanswered;
    struct error logged_fault; /* of this connection */
};

/* ---- Losing the connection ---- */

static void drop_traffic(struct client *client)
{
    timer_at(client->timer, NEVER);
    order_barrier_clear(&client->barrier);
    subscriptions_clear(&client->subscriptions);
}

void client_hang_up(struct client *client, enum fault_code code, const char *cause)
{
    drop_traffic(client);
    packet_limit_connection_ended(&client->limit);
    connection_give_up(&client->connection, code, cause);
}

static void on_lost(struct client *client)
{
    subscriptions_connection_lost(&client->subscriptions);
    drop_traffic(client);
    connection_on_lost(&client->connection,
                       packet_limit_connection_lost(&client->limit, timer_now(client->timer)));
}

/* ---- Sending, and heartbeats ---- */

static void send_subscribe(struct client *client, const char *filter, uint32_t mark)
{
    client->unanswered++;
    client->driver->subscribe(filter, mark);
}

static void send_unsubscribe(struct client *client, const char *filter)
{
    client->unanswered++;
    client->driver->unsubscribe(filter, client->flow.sent);
}

/* The filter for SUBSCRIBE is one that the bridge has anyway, so the broker must allow it. */
static void send_heartbeat(struct client *client)
{
    usec_t now = timer_now(client->timer);
    if (flow_control_heartbeat(&client->flow, now) == HEARTBEAT_SUBSCRIBE) {
        send_subscribe(client, client->connection.status_topic, client->flow.sent);
    } else {
        send_unsubscribe(client, client->unused_topic);
    }
    timer_after(client->timer, flow_control_pause(&client->flow, now));
}

static void send_message(struct client *client, const char *topic, const char *payload, bool retain)
{
    size_t size = packet_size(topic, payload);
    if (!packet_limit_admits(&client->limit, size)) {
        return;
    }
    bool awaited =
        strcmp(topic, client->connection.status_topic) == 0 || size > client->limit.passed;
    usec_t heartbeat_in =
        flow_control_count(&client->flow, size, awaited, timer_now(client->timer));
    packet_limit_sent(&client->limit, &client->flow, topic, size);
    if (retain) {
        order_barrier_raise(&client->barrier, &client->flow);
    }
    client->driver->publish(topic, payload, retain);
    if (heartbeat_in) {
        timer_within(client->timer, heartbeat_in);
    } else {
        send_heartbeat(client);
    }
}

static void send_held_messages(struct client *client)
{
    struct held_message *message = NULL;
    order_barrier_update(&client->barrier, &client->flow, timer_now(client->timer));
    while ((message = order_barrier_pop(&client->barrier))) {
        send_message(client, message->topic, message->payload, message->retain);
        free(message);
    }
}

static void log_new_fault(struct client *client)
{
    struct error fault = {.text = ""};
    if (!client_is_healthy(client, &fault) && strcmp(fault.text, client->logged_fault.text) != 0) {
        log_write(LOG_WARNING, "%s", fault.text);
    }
    client->logged_fault = fault;
}

static void repeat_subscriptions(struct client *client, usec_t now)
{
    const struct subscription *due = NULL;
    while ((due = subscriptions_next_to_repeat(&client->subscriptions, &client->flow, now))) {
        send_subscribe(client, due->filter, due->mark);
    }
}

static void on_heartbeat_timer(void *context)
{
    struct client *client = context;
    usec_t now = timer_now(client->timer);
    if (flow_control_silence(&client->flow, now) >= SECONDS(FLOW_DEAD_S)) {
        client_hang_up(client, FAULT_BROKER_SILENT, "it has stopped answering");
        return;
    }
    if (client->unanswered > MAX_UNANSWERED) {
        client_hang_up(client, FAULT_BROKER_SILENT, "too many of its answers were lost");
        return;
    }
    log_new_fault(client);
    repeat_subscriptions(client, now);
    if (flow_control_is_overdue(&client->flow, now)) {
        send_held_messages(client);
        client->listener.overdue(client->listener.context);
    }
    if (packet_limit_lift_when_due(&client->limit, now)) {
        client->listener.limit_lifted(client->listener.context);
    }
    send_heartbeat(client);
}

void client_confirm(struct client *client, uint32_t mark)
{
    if (!client_is_connected(client)) {
        return;
    }
    flow_control_confirm(&client->flow, mark);
    packet_limit_update(&client->limit, &client->flow);
    send_held_messages(client);
    usec_t pause = flow_control_pause(&client->flow, timer_now(client->timer));
    if (client->flow.sent == client->flow.confirmed) {
        timer_after(client->timer, pause);
    } else {
        timer_within(client->timer, pause);
    }
    client->listener.progressed(client->listener.context);
}

/* ---- What comes in ---- */

static void explain_denial(const struct config_mqtt *config)
{
    bool slashed =
        strpbrk(config->client_id, "/+#") || (config->username && strpbrk(config->username, "/+#"));
    log_write(LOG_WARNING,
              "the broker denied a subscription; let this user read %s/# and Home "
              "Assistant's status topic%s",
              config->base_topic,
              slashed ? ". Mosquitto's plugins deny everything to a client ID or username "
                        "with /, + or #, so change that first"
                      : "");
}

static void on_answer(struct client *client, const struct mqtt_event *answer)
{
    bool denied = answer->kind == MQTT_DENIED;
    client->unanswered--;
    if (answer->kind == MQTT_UNSUBSCRIBED) {
        flow_control_confirm_unsubscribe(&client->flow, answer->mark);
    } else if (subscriptions_answer(&client->subscriptions, answer->mark, denied) && denied) {
        explain_denial(client_config(client));
    }
    client_confirm(client, answer->mark);
}

static void on_connected(struct client *client)
{
    if (!connection_on_connected(&client->connection)) {
        return;
    }
    client->flow = flow_control_start();
    client->unanswered = 0;
    timer_after(client->timer, flow_control_pause(&client->flow, timer_now(client->timer)));
    client->listener.connected(client->listener.context);
}

/* Whatever still comes from a connection that has ended is ignored. */
void client_receive(struct client *client, const struct mqtt_event *event)
{
    if (event->kind == MQTT_CONNECTED) {
        on_connected(client);
    } else if (event->kind == MQTT_REFUSED) {
        connection_on_refused(&client->connection, event->code, event->topic);
    } else if (!client_is_connected(client)) {
        return;
    } else if (event->kind == MQTT_MESSAGE) {
        client->listener.message(client->listener.context, event);
    } else if (event->kind == MQTT_LOST) {
        on_lost(client);
    } else {
        on_answer(client, event);
    }
}

/* ---- What the session sends ---- */

static void count_packet(struct client *client, size_t size, bool awaited)
{
    timer_within(client->timer,
                 flow_control_count(&client->flow, size, awaited, timer_now(client->timer)));
}

void client_publish(struct client *client, const char *topic, const char *payload, bool retain)
{
    if (!client_is_connected(client)) {
        return;
    }
    if (order_barrier_hold(&client->barrier, topic, payload, retain)) {
        timer_within(client->timer, HEARTBEAT_AT_BARRIER);
    } else {
        send_message(client, topic, payload, retain);
    }
}

/*
 * The mark lies inside the packet. So it differs from every heartbeat's, and a heartbeat must still
 * follow.
 */
void client_subscribe_as(struct client *client, const char *filter, enum subscription_need need)
{
    if (client_is_connected(client) && subscriptions_allow(&client->subscriptions, need)) {
        count_packet(client, strlen(filter), true);
        uint32_t mark = client->flow.sent - 1;
        subscriptions_add(&client->subscriptions, filter, mark, need, timer_now(client->timer));
        send_subscribe(client, filter, mark);
    }
}

void client_subscribe(struct client *client, const char *filter)
{
    client_subscribe_as(client, filter, SUBSCRIPTION_NEEDED);
}

void client_unsubscribe(struct client *client, const char *filter)
{
    if (client_is_connected(client)) {
        count_packet(client, strlen(filter), true);
        send_unsubscribe(client, filter);
    }
}

/* ---- Set-up and state ---- */

struct client *client_new(struct timers *timers, struct client_listener listener)
{
    struct client *client = memory_new(sizeof *client);
    *client = (struct client){.listener = listener,
                              .driver = timers->driver,
                              .timer = timer_new(timers, on_heartbeat_timer, client)};
    connection_open(&client->connection, timers);
    return client;
}

void client_redirect(struct client *client, const struct config_mqtt *config)
{
    drop_traffic(client);
    client->limit = (struct packet_limit){0};
    client->subscriptions = (struct subscriptions){0};
    connection_redirect(&client->connection, config);
    text_format(client->unused_topic, sizeof client->unused_topic, "%s/bridge/heartbeat",
                config->base_topic);
}

void client_free(struct client *client, bool politely)
{
    if (client_is_connected(client) && politely) {
        client->driver->disconnect();
    }
    drop_traffic(client);
    arena_free(&client->connection.arena);
    free(client);
}

const struct config_mqtt *client_config(const struct client *client)
{
    return &client->connection.config;
}

bool client_is_connected(const struct client *client)
{
    return client->connection.state == CONNECTION_UP;
}

bool client_is_healthy(const struct client *client, struct error *fault)
{
    if (!client_is_connected(client)) {
        *fault = client->connection.fault;
        return false;
    }
    if (flow_control_silence(&client->flow, timer_now(client->timer)) >= SECONDS(FLOW_STALLED_S)) {
        return error_set_coded(fault, FAULT_BROKER_SILENT,
                               "the broker %s has not answered for over %d s; it hangs or is "
                               "overloaded, or the network is down",
                               client_config(client)->broker.url, FLOW_STALLED_S);
    }
    if (client->limit.max_size) {
        packet_limit_explain(&client->limit, fault);
    }
    return !client->limit.max_size;
}

const char *client_status_topic(const struct client *client)
{
    return client->connection.status_topic;
}

uint32_t client_mark(const struct client *client)
{
    return client->flow.sent;
}

bool client_has_room(const struct client *client)
{
    return client_is_connected(client) && flow_control_has_room(&client->flow) &&
           !client->limit.unproven && !client->barrier.first;
}

bool client_is_subscribed(const struct client *client)
{
    return client_is_connected(client) && !client->subscriptions.unanswered;
}

bool client_has_confirmed(const struct client *client, uint32_t mark)
{
    return client_is_connected(client) && flow_control_has_confirmed(&client->flow, mark);
}

bool client_is_in_sync(const struct client *client)
{
    return client_is_subscribed(client) && client->flow.sent == client->flow.confirmed;
}
