#include "connection.h"

#define FIRST_BACKOFF MILLISECONDS(250)
#define LONGEST_BACKOFF SECONDS(3)
#define STABLE_CONNECTION SECONDS(10)
#define SUSPICIOUS_LOSSES 4 /* of connections that never became stable */

static const char *url_of(const struct broker_connection *connection)
{
    return connection->config.broker.url;
}

static void dial(void *context)
{
    struct broker_connection *connection = context;
    if (url_of(connection)) {
        connection->state = CONNECTION_DIALLING;
        connection->driver->dial(&connection->config, connection->status_topic);
    }
}

static void dial_after(struct broker_connection *connection, usec_t pause)
{
    connection->state = CONNECTION_DOWN;
    timer_after(connection->timer, pause);
}

static void try_later(struct broker_connection *connection)
{
    log_write(LOG_WARNING, "%s", connection->fault.text);
    dial_after(connection, connection->backoff);
    connection->backoff = usec_min(connection->backoff * 2, LONGEST_BACKOFF);
}

static void reset_backoff(struct broker_connection *connection)
{
    connection->backoff = FIRST_BACKOFF;
    connection->early_losses = 0;
}

static void hang_up(struct broker_connection *connection)
{
    connection->driver->hang_up();
    if (timer_now(connection->timer) - connection->up_at >= STABLE_CONNECTION) {
        reset_backoff(connection);
    }
}

void connection_open(struct broker_connection *connection, struct timers *timers)
{
    *connection = (struct broker_connection){.driver = timers->driver,
                                             .timer = timer_new(timers, dial, connection)};
}

void connection_redirect(struct broker_connection *connection, const struct config_mqtt *config)
{
    if (connection->state == CONNECTION_UP) {
        connection->driver->hang_up();
    }
    if (connection->state == CONNECTION_UP || connection->state == CONNECTION_DOWN) {
        dial_after(connection, 0);
    } else {
        connection->state = CONNECTION_CANCELLING;
        connection->driver->cancel_dial();
    }
    arena_free(&connection->arena);
    connection->config = config_mqtt_copy(&connection->arena, config);
    text_format(connection->status_topic, sizeof connection->status_topic, "%s/bridge/status",
                config->base_topic);
    if (url_of(connection)) {
        error_set_coded(&connection->fault, FAULT_BROKER_CONNECTING,
                        "still connecting to the broker %s", url_of(connection));
    }
    connection->up_at = 0;
    reset_backoff(connection);
}

bool connection_on_connected(struct broker_connection *connection)
{
    if (connection->state == CONNECTION_CANCELLING) {
        connection->driver->hang_up();
        dial_after(connection, 0);
        return false;
    }
    log_write(LOG_INFO, "%s to the broker %s", connection->up_at ? "reconnected" : "connected",
              url_of(connection));
    connection->state = CONNECTION_UP;
    connection->up_at = timer_now(connection->timer);
    return true;
}

void connection_on_refused(struct broker_connection *connection, enum fault_code code,
                           const char *cause)
{
    if (connection->state == CONNECTION_CANCELLING) {
        dial_after(connection, 0);
        return;
    }
    error_set_coded(&connection->fault, code, "cannot connect to the broker %s: %s",
                    url_of(connection), cause);
    try_later(connection);
}

void connection_on_lost(struct broker_connection *connection, bool explained)
{
    hang_up(connection);
    if (explained) {
        reset_backoff(connection);
    }
    if (++connection->early_losses < SUSPICIOUS_LOSSES) {
        error_set_coded(&connection->fault, FAULT_BROKER_LOST, "lost the broker %s; reconnecting",
                        url_of(connection));
    } else {
        error_set_coded(
            &connection->fault, FAULT_BROKER_LOST,
            "lost the broker %s again; each connection ends within seconds. Another client "
            "may use the client ID \"%s\", an access list may forbid one of the bridge's "
            "topics, or the network is bad; the broker's log tells which",
            url_of(connection), connection->config.client_id);
    }
    try_later(connection);
}

void connection_give_up(struct broker_connection *connection, enum fault_code code,
                        const char *cause)
{
    hang_up(connection);
    error_set_coded(&connection->fault, code,
                    "gave up on the connection to the broker %s: %s; reconnecting",
                    url_of(connection), cause);
    try_later(connection);
}
