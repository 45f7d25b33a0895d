/*
 * The connection to the broker, as the loop sees it: kept up, given up on when it has gone silent,
 * and never given more than it has shown that it can take.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_CLIENT_H
#define SICP2MQTT_MQTT_CLIENT_CLIENT_H

#include "subscriptions.h"
#include "timers.h"

struct client;

/* Each is called from the loop, and may use the client. */
struct client_listener {
    void *context;
    void (*connected)(void *context);
    void (*message)(void *context, const struct mqtt_event *message);
    /* The broker has answered, so there may be more room. */
    void (*progressed)(void *context);
    /* It answers no heartbeat. Any other sign that it reads is welcome, at client_confirm(). */
    void (*overdue)(void *context);
    /* Messages that were too large are let through again. */
    void (*limit_lifted)(void *context);
};

/* One in a process. It does nothing until it is first redirected. */
struct client *client_new(struct timers *timers, struct client_listener listener);

/* Hangs up, which leaves the will. Then it goes by `config`, which is copied and may lack a URL. */
void client_redirect(struct client *client, const struct config_mqtt *config);

/* That copy. Its strings last until the next. */
const struct config_mqtt *client_config(const struct client *client);

/* With `politely` the broker is told, and does not send the will. That takes up to 0.5 s. */
void client_free(struct client *client, bool politely);

void client_receive(struct client *client, const struct mqtt_event *event);

bool client_is_connected(const struct client *client);

/* False, with the cause, if it is not connected, not answered, or holding messages back. */
bool client_is_healthy(const struct client *client, struct error *fault);

/* `<base>/bridge/status`, which is also the topic of the will. */
const char *client_status_topic(const struct client *client);

/* These copy their strings, and do nothing while disconnected. */
void client_publish(struct client *client, const char *topic, const char *payload, bool retain);
void client_subscribe(struct client *client, const char *filter);
void client_unsubscribe(struct client *client, const char *filter);

/* For a filter that the broker need not allow. */
void client_subscribe_as(struct client *client, const char *filter, enum subscription_need need);

/* Stands for all that was sent so far on this connection. */
uint32_t client_mark(const struct client *client);
void client_confirm(struct client *client, uint32_t mark);

/* Logs the cause, and connects anew. */
void client_hang_up(struct client *client, enum fault_code code, const char *cause);

/* Whether it is connected, and little enough is unconfirmed for more to be published. */
bool client_has_room(const struct client *client);

/* Whether it is connected, and no subscription waits for its answer. */
bool client_is_subscribed(const struct client *client);

/* Likewise, and the broker has read all that was sent. */
bool client_is_in_sync(const struct client *client);

#endif
