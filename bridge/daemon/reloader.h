/* Reads the configuration again, on SIGHUP or when the site asks, and has all parts take it. */
#ifndef SICP2MQTT_DAEMON_RELOADER_H
#define SICP2MQTT_DAEMON_RELOADER_H

#include "mqtt/session.h"
#include "ports.h"
#include "site/config_versions.h"

struct reloader;

/* All must outlive it. `config_versions` holds the site's configuration. */
struct reloader_parts {
    struct config_versions *config_versions;
    struct site *site;
    struct ports *ports;
    struct session *session;
    watch_callback *applied; /* after each reload that has changed over */
    void *context;
};

struct reloader *reloader_new(struct event_base *loop, const struct reloader_parts *parts);

/* Commands that wait for a reload end as unavailable. */
void reloader_free(struct reloader *reloader);

#endif
