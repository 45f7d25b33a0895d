/*
 * Keeps a connection up: dials, dials again at a decent pace, and says why there is none. It knows
 * nothing of what goes over it. One in a process.
 */
#ifndef SICP2MQTT_MQTT_CLIENT_CONNECTION_H
#define SICP2MQTT_MQTT_CLIENT_CONNECTION_H

#include "timers.h"

enum connection_state {
    CONNECTION_DOWN, /* until the next try, or for good if there is no broker */
    CONNECTION_DIALLING,
    CONNECTION_CANCELLING, /* that try is for a broker that is no longer wanted */
    CONNECTION_UP,
};

/* Others only read it. */
struct broker_connection {
    struct arena arena; /* owns the strings of `config` */
    struct config_mqtt config;
    char status_topic[256]; /* which has the will */
    enum connection_state state;
    struct error fault; /* why it is not up */

    const struct mqtt_driver *driver;
    struct timer *timer;
    usec_t up_at; /* the last time, or 0 */
    usec_t backoff;
    unsigned early_losses; /* in a row */
};

/* It starts without a broker. */
void connection_open(struct broker_connection *connection, struct timers *timers);

/* Hangs up, and from now on dials by `config`, which is copied, unless that has no broker. */
void connection_redirect(struct broker_connection *connection, const struct config_mqtt *config);

/* The dialler's two reports. The first returns whether the connection is up. */
bool connection_on_connected(struct broker_connection *connection);
void connection_on_refused(struct broker_connection *connection, enum fault_code code,
                           const char *cause);

/* Both end one that is up, and dial again. An `explained` loss is not held against the broker. */
void connection_on_lost(struct broker_connection *connection, bool explained);
void connection_give_up(struct broker_connection *connection, enum fault_code code,
                        const char *cause);

#endif
