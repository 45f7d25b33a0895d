/* Reads the configuration again, on SIGHUP or when the site asks, and hands it to every part. */
#ifndef SICP2MQTT_DAEMON_RELOADER_H
#define SICP2MQTT_DAEMON_RELOADER_H

#include "mqtt/session.h"
#include "ports.h"
#include "site/config_versions.h"

struct reloader;

/* The parts must outlive the reloader. `config_versions` holds the site's configuration. */
struct reloader_parts {
    struct config_versions *config_versions;
    struct site *site;
    struct ports *ports;
    struct session *session;
};

struct reloader *reloader_new(struct event_base *loop, const struct reloader_parts *parts);

/* Reloads in the next turn of the loop. All requests until then share that one reload. */
void reloader_request(const struct reloader *reloader);
void reloader_free(struct reloader *reloader);

#endif
