/*
 * The connection to the broker, as the loop sees it: kept up, and never given more than it has
 * shown that it can take.
 *
 * Messages go at QoS 0, because at QoS 1 a default Mosquitto stalls for longer than an exchange
 * takes. What confirms them is a heartbeat: an UNSUBSCRIBE, which a broker answers only after all
 * that came before it. The same heartbeat works around two habits of Paho 1.3: its receiving thread
 * sleeps for 100 ms after each idle second, and its sending thread can miss a wake-up for a second.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_H
#define SICP2MQTT_MQTT_CLIENT_H

#include "config/config.h"
#include "inbox.h"
#include "loop/loop.h"

struct client;

struct client_listener {
    void *context;
    void (*connected)(void *context);
    void (*message)(void *context, const struct inbox_item *message);
    /* The broker has confirmed more of what was sent. */
    void (*progressed)(void *context);
};

/* One in a process. `config` must outlive it. Returns NULL on an error. */
struct client *client_new(struct event_base *loop, const struct config_mqtt *config,
                          struct client_listener listener, struct error *error);

/* Says "offline", or leaves that to the will if the broker is slow. Runs the loop for up to 1 s. */
void client_free(struct client *client);

/* NULL while connected, and otherwise the cause. */
const char *client_fault(const struct client *client);

/* `<base>/bridge/status`, which is also the topic of the will. */
const char *client_status_topic(const struct client *client);

/* These do nothing while disconnected. */
void client_publish(struct client *client, const char *topic, const char *payload, bool retain);
void client_subscribe(struct client *client, const char *filter);
void client_unsubscribe(struct client *client, const char *filter);

/* Whether it is connected, and little enough is unconfirmed for more to be published. */
bool client_has_room(const struct client *client);

/* Whether it is connected, and the broker has dealt with all that was sent. */
bool client_is_in_step(const struct client *client);

#endif
