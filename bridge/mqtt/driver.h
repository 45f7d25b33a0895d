/*
 * The interface between the session and its driver. The session and its parts have no clock, thread
 * or socket: the driver gives them the time and a transport, and tells them what happens.
 *
 * driver.c is the real driver, on libevent and connect/. The unit tests have a simulated one.
 */
#ifndef SICP2MQTT_MQTT_DRIVER_H
#define SICP2MQTT_MQTT_DRIVER_H

#include "site/site.h"

/* No function may call back into the session. Each copies the strings that it needs later. */
struct mqtt_driver {
    usec_t (*now)(void);
    /* Asks for one call of session_advance() at `time`, in place of any asked for before. */
    void (*wake_at)(usec_t time);

    /* Ends in MQTT_CONNECTED or MQTT_REFUSED, even if it is cancelled. Until then, the session
     * calls none of the functions after cancel_dial. The will is a retained "offline". */
    void (*dial)(const struct config_mqtt *config, const char *will_topic);
    void (*cancel_dial)(void);

    void (*publish)(const char *topic, const char *payload, bool retain);
    /* The broker's answer, if one comes, is an event with the same `mark`. */
    void (*subscribe)(const char *filter, uint32_t mark);
    void (*unsubscribe)(const char *filter, uint32_t mark);

    void (*hang_up)(void);    /* closes the socket, so that the broker publishes the will */
    void (*disconnect)(void); /* sends DISCONNECT, so that the broker drops the will */
};

enum mqtt_event_kind {
    MQTT_MESSAGE,
    MQTT_CONNECTED,
    MQTT_REFUSED, /* dialling has failed; `code` and `topic` give the cause */
    MQTT_LOST,
    MQTT_SUBSCRIBED,
    MQTT_DENIED, /* the broker refuses a subscription */
    MQTT_UNSUBSCRIBED,
};

struct mqtt_event {
    struct mqtt_event *next; /* for the driver's queue */
    enum mqtt_event_kind kind;
    uint32_t mark;
    enum fault_code code;
    bool retained;
    bool overloaded; /* the message has waited behind too many others */
    const char *topic;
    const char *payload; /* with a NUL after its `length` bytes */
    size_t length;
};

/* ---- What the driver calls ---- */

/* `instance` is a random number, which tells this process from others on the broker. */
struct session *session_open(const struct mqtt_driver *driver, struct site *site,
                             uint64_t instance);
void session_advance(struct session *session);
void session_receive(struct session *session, const struct mqtt_event *event);

/* Publishes "offline". Go on driving the session while it is stopping, and then close it. */
void session_stop(struct session *session);
bool session_is_stopping(const struct session *session);
void session_close(struct session *session);

#endif
