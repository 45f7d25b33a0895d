/*
 * Keeps a connection up: dials, dials again with growing pauses, and says why there is no
 * connection. What goes over the connection is the business of client.h.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_CONNECTION_H
#define SICP2MQTT_MQTT_CLIENT_CONNECTION_H

#include "timers.h"

enum connection_state {
    CONNECTION_DOWN, /* until the next try, or for good if there is no broker */
    CONNECTION_DIALLING,
    CONNECTION_CANCELLING, /* a dial is under way to a broker that is no longer wanted */
    CONNECTION_UP,
};

/* Only connection.c writes to this struct. */
struct broker_connection {
    struct arena arena; /* owns the strings of `config` */
    struct config_mqtt config;
    char status_topic[256]; /* which has the will */
    enum connection_state state;
    struct error fault; /* why the connection is not up */

    const struct mqtt_driver *driver;
    struct timer *timer;
    usec_t up_at; /* when the connection last came up, or 0 */
    usec_t backoff;
    unsigned early_losses; /* in a row */
};

/* The connection starts without a broker. Its owner frees `arena` at the end. */
void connection_open(struct broker_connection *connection, struct timers *timers);

/* Hangs up, and from now on dials by `config`, which is copied, unless that has no broker. */
void connection_redirect(struct broker_connection *connection, const struct config_mqtt *config);

/* A dial ends in one of these two. The first returns whether the connection is up. */
bool connection_on_connected(struct broker_connection *connection);
void connection_on_refused(struct broker_connection *connection, enum fault_code code,
                           const char *cause);

/* These two end a connection and dial again. An `explained` loss resets the back-off. */
void connection_on_lost(struct broker_connection *connection, bool explained);
void connection_give_up(struct broker_connection *connection, enum fault_code code,
                        const char *cause);

#endif
