/*
 * Asks Home Assistant's Supervisor, for a bridge that runs as its app, which broker there is and
 * where Home Assistant shows the page. Nothing here blocks, and no fault or log line quotes a
 * response.
 */
#ifndef SICP2MQTT_SUPERVISOR_SUPERVISOR_H
#define SICP2MQTT_SUPERVISOR_SUPERVISOR_H

#include "config/config.h"
#include "loop/loop.h"

struct supervisor;

/* The callbacks are called from the loop. Their arguments last only for the call. */
struct supervisor_listener {
    void *context;
    /* Supervisor announces no change, so it is asked again and again while this returns true. */
    bool (*lacks_broker)(void *context);
    /*
     * Called each time Supervisor names a broker, even the same one: `offer` then has `broker` and
     * the login. `offer` is NULL if Supervisor says that there is no broker.
     */
    void (*on_broker)(void *context, const struct config_mqtt *offer);
    /* Called once. `url` has the scheme homeassistant, which leads to the user's installation. */
    void (*on_page_url)(void *context, const char *url);
};

/* `config` is copied. */
struct supervisor *supervisor_new(struct event_base *loop, const struct config_supervisor *config,
                                  struct supervisor_listener listener);

/* Returns a sentence on why Supervisor has given no broker, with the cure. */
const char *supervisor_fault(const struct supervisor *supervisor);

/* `supervisor` may be NULL. */
void supervisor_free(struct supervisor *supervisor);

#endif
