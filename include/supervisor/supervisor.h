/*
 * Home Assistant's Supervisor, for a bridge that runs as its app: which broker there is, and where
 * Home Assistant shows the page. Nothing here blocks, and no fault or log line quotes an answer.
 */
#ifndef SICP2MQTT_SUPERVISOR_SUPERVISOR_H
#define SICP2MQTT_SUPERVISOR_SUPERVISOR_H

#include "config/config.h"
#include "loop/loop.h"

struct supervisor;

/* Called from the loop. The arguments last only for the call. */
struct supervisor_listener {
    void *context;
    /* Supervisor announces no change, so it is asked again and again while this is true. */
    bool (*lacks_broker)(void *context);
    /* After each answer, new or not. `offer` has `broker` and the login; NULL if there is none. */
    void (*on_broker)(void *context, const struct config_mqtt *offer);
    /* Once. `url` is of the scheme homeassistant, which leads to the user's own installation. */
    void (*on_page_url)(void *context, const char *url);
};

/* `config` is copied. */
struct supervisor *supervisor_new(struct event_base *loop, const struct config_supervisor *config,
                                  struct supervisor_listener listener);

/* Why it has given no broker, and the cure. */
const char *supervisor_fault(const struct supervisor *supervisor);

/* Takes NULL. */
void supervisor_free(struct supervisor *supervisor);

#endif
