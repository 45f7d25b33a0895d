/*
 * The only code that sees Paho. Its callbacks run on Paho's threads, and only fill the inbox. There
 * is one connection in the process.
 *
 * Paho belongs to the dialler's thread until that has made a connection, and to the loop's from
 * MQTT_CONNECTED until the loop dials again.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_PAHO_H
#define SICP2MQTT_MQTT_CONNECT_PAHO_H

#include "config/config.h"
#include "probe.h"

#define PAHO_KEEP_ALIVE_S 20
#define PAHO_CONNECT_TIMEOUT_S 10

/* Longer payloads are cut to this, which nothing that the bridge accepts comes near. */
#define PAHO_MAX_PAYLOAD ((size_t)256 * 1024)

/* Call this once, before there is another thread that reads the environment. */
void paho_prepare(void);

/* ---- For the dialler ---- */

struct paho_call {
    const struct config_mqtt *config;
    const struct endpoint *endpoint;
    const char *client_id;
    /* The topic of the retained "offline". With NULL, the call only tests whether it is accepted.
     */
    const char *will_topic;
};

enum connack {
    CONNACK_NONE = 0,
    CONNACK_BAD_VERSION = 1,
    CONNACK_BAD_CLIENT_ID = 2,
    CONNACK_UNAVAILABLE = 3,
    CONNACK_BAD_CREDENTIALS = 4,
    CONNACK_NOT_AUTHORIZED = 5,
};

enum paho_ending {
    PAHO_ACCEPTED,
    PAHO_DENIED, /* by a CONNACK */
    PAHO_BROKEN,
    PAHO_UNANSWERED,
};

struct paho_outcome {
    enum paho_ending ending;
    enum connack connack;
    char tls_detail[1024]; /* the TLS library's errors and alerts */
};

/* Ends any earlier connection, and blocks until this one is made or has failed. */
void paho_connect(const struct paho_call *call, struct paho_outcome *outcome);

/* Any thread may call this, to make paho_connect() end now, as unanswered. */
void paho_stop_waiting(void);

/* ---- For the loop: see struct mqtt_driver. paho_disconnect() waits for up to 0.5 s. ---- */

void paho_publish(const char *topic, const char *payload, bool retain);
void paho_subscribe(const char *filter, uint32_t mark);
void paho_unsubscribe(const char *filter, uint32_t mark);
void paho_hang_up(void);
void paho_disconnect(void);

#endif
