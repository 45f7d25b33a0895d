/*
 * `<base>/bridge/info`, the one topic that the bridge both writes and reads while it runs.
 *
 * An answered heartbeat only shows that the broker reads. That it also passes messages on is shown
 * by an echo: the info once more, numbered and not retained, every few seconds. Another bridge's
 * info on the topic gives that bridge away.
 */
#ifndef SICP2MQTT_MQTT_ECHO_CHECK_H
#define SICP2MQTT_MQTT_ECHO_CHECK_H

#include "client/client.h"

struct beacon;

/* What a message on the topic means to the caller. */
enum beacon_news {
    BEACON_NOTHING,
    BEACON_RETAINED, /* it is this connection's own info, as the broker has retained it */
    BEACON_LAPSE,    /* messages get through, but some have been lost */
};

/* `client` must outlive it. */
struct beacon *beacon_new(struct event_base *loop, struct client *client);
void beacon_free(struct beacon *beacon);

/* After each client_redirect(). */
void beacon_redirected(struct beacon *beacon);

const char *beacon_topic(const struct beacon *beacon);

/* For each connection. Echoes wait for beacon_start(). */
void beacon_connected(struct beacon *beacon);
void beacon_publish_info(const struct beacon *beacon);

/* Once the topic is subscribed to. */
void beacon_start(struct beacon *beacon);

/* Sends an echo out of turn, if it has been started. */
void beacon_hurry(struct beacon *beacon);

enum beacon_news beacon_take(struct beacon *beacon, const struct inbox_item *message);

/* False, with the cause, unless echoes come back. */
bool beacon_is_well(const struct beacon *beacon, struct error *fault);

#endif
