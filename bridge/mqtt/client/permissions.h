/*
 * Finds out whether the broker lets the bridge write a topic that older access lists lack. Some
 * brokers close the connection on a message that they deny. So each such topic is tried alone on
 * each connection, and after three losses in a row the bridge does without it.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_PERMISSIONS_H
#define SICP2MQTT_MQTT_CLIENT_PERMISSIONS_H

#include "client.h"

enum permission_topic {
    PERMISSION_PROBLEMS,
    PERMISSION_EVENT,
    PERMISSION_USAGE,
    PERMISSION_TOPIC_COUNT,
};

/* Starts zeroed. */
struct permissions {
    struct permission {
        enum {
            PERMISSION_UNTRIED, /* on this connection */
            PERMISSION_PENDING, /* a message has gone out as `mark`, and is not confirmed yet */
            PERMISSION_GRANTED,
        } state;
        uint32_t mark;
        unsigned losses;
    } topics[PERMISSION_TOPIC_COUNT];
};

/* Whether a message may be published on the topic now. That includes that the client has room. */
bool permissions_allow(const struct permissions *permissions, const struct client *client,
                       enum permission_topic topic);

/* Publishes to the topic under `<base>/<path>`, retained unless it is an event. */
void permissions_publish(struct permissions *permissions, struct client *client,
                         enum permission_topic topic, const char *path, const char *payload);

/* Call these whenever the broker has answered, and on each new connection. */
void permissions_progressed(struct permissions *permissions, const struct client *client);
void permissions_connected(struct permissions *permissions, const struct client *client);

#endif
