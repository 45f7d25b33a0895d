/*
 * The only code that sees Paho. Its callbacks run on Paho's threads, and only fill the inbox. There
 * is one connection in the process.
 *
 * Call nothing here between paho_connect() and its outcome: Paho holds its lock through the lookup
 * of the host, which would stall the loop.
 */
#ifndef SICP2MQTT_MQTT_PAHO_H
#define SICP2MQTT_MQTT_PAHO_H

#include "config/config.h"

/* Longer payloads are cut to this, which nothing that the bridge accepts comes near. */
#define PAHO_MAX_PAYLOAD ((size_t)256 * 1024)

/* Both arguments must last as long as it is used. The will is a retained "offline". */
bool paho_open(const struct config_mqtt *config, const char *will_topic, struct error *error);

/* Ends in INBOX_CONNECTED or INBOX_REFUSED, after which the loop calls paho_connect_ended(). */
void paho_connect(void);
void paho_connect_ended(bool connected);

void paho_publish(const char *topic, const char *payload, bool retain);
void paho_subscribe(const char *filter);

/* Returns the token that INBOX_CONFIRMED will carry, or a negative number. */
int paho_unsubscribe(const char *filter);

/* With `politely` the broker is told, and does not send the will. Waits half a second at most. */
void paho_close(bool politely);

#endif
