/*
 * Sends and receives over the connection to the broker. The client keeps the connection up,
 * replaces it when it falls silent, and never sends more than the broker has shown that it can
 * take.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_CLIENT_H
#define SICP2MQTT_MQTT_CLIENT_CLIENT_H

#include "subscriptions.h"
#include "timers.h"

struct client;

/* Each function may use the client. */
struct client_listener {
    void *context;
    void (*connected)(void *context);
    void (*message)(void *context, const struct mqtt_event *message);
    /* The broker has answered, so there may be more room. */
    void (*progressed)(void *context);
    /* Heartbeats go unanswered. Report any other sign that the broker reads to client_confirm(). */
    void (*overdue)(void *context);
    /* Messages that were too large are let through again. */
    void (*limit_lifted)(void *context);
};

/* The client does nothing until client_redirect() is first called. */
struct client *client_new(struct timers *timers, struct client_listener listener);

/* Hangs up, which leaves the will, and dials by `config`, which is copied and may lack a URL. */
void client_redirect(struct client *client, const struct config_mqtt *config);

/* Returns that copy. Its strings last until the next client_redirect(). */
const struct config_mqtt *client_config(const struct client *client);

/* With `politely` the broker is told, and does not send the will. That takes up to 0.5 s. */
void client_free(struct client *client, bool politely);

void client_receive(struct client *client, const struct mqtt_event *event);

bool client_is_connected(const struct client *client);

/*
 * Returns false, with the fault, if the broker is away or silent, or large packets are held back.
 */
bool client_is_healthy(const struct client *client, struct error *fault);

/* `<base>/bridge/status`, which is also the topic of the will. */
const char *client_status_topic(const struct client *client);

/* These copy their strings, and do nothing while disconnected. */
void client_publish(struct client *client, const char *topic, const char *payload, bool retain);
void client_subscribe(struct client *client, const char *filter);
void client_unsubscribe(struct client *client, const char *filter);

/* Subscribes to a filter that the broker need not allow. */
void client_subscribe_as(struct client *client, const char *filter, enum subscription_need need);

/*
 * A mark stands for all that was sent so far. Confirm it when the broker proves to have read that.
 */
uint32_t client_mark(const struct client *client);
void client_confirm(struct client *client, uint32_t mark);
bool client_has_confirmed(const struct client *client, uint32_t mark);

/* Logs the cause, and connects anew. */
void client_hang_up(struct client *client, enum fault_code code, const char *cause);

/* Whether the client is connected, and so little is unconfirmed that more may be published. */
bool client_has_room(const struct client *client);

/* Whether the client is connected, and no subscription waits for its answer. */
bool client_is_subscribed(const struct client *client);

/* Whether the client is subscribed, and the broker has read all that was sent. */
bool client_is_in_sync(const struct client *client);

#endif
