/*
 * Notices a bridge whose base topic differs from ours but gives the same IDs in Home Assistant, as
 * home/av and home_av do. It reads our own discovery topics, if the broker allows that.
 */
#ifndef SICP2MQTT_MQTT_ID_COLLISION_H
#define SICP2MQTT_MQTT_ID_COLLISION_H

#include "client/client.h"
#include "site/site.h"

/* Call this before the device is announced, while the other bridge's message is still retained. */
void id_collision_subscribe(const struct device *device, struct client *client);

/* Logs a warning if the message is such a bridge's discovery. */
void id_collision_check(const struct site *site, const struct mqtt_event *message);

#endif
