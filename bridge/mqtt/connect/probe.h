/*
 * Finds out what is at the broker's address, which Paho does not tell. Every function blocks for up
 * to some seconds, so none is for the loop's thread.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_PROBE_H
#define SICP2MQTT_MQTT_CONNECT_PROBE_H

#include "util/parse.h"

#include <sys/socket.h>

#define PROBE_MAX_ENDPOINTS 16

struct endpoint {
    struct sockaddr_storage address;
    socklen_t size;
    char text[64]; /* numeric, without the port */
};

struct endpoints {
    struct endpoint items[PROBE_MAX_ENDPOINTS]; /* IPv4 first */
    size_t count;
};

/* Returns getaddrinfo()'s code. If that is 0, there is at least one endpoint. */
int probe_look_up(const struct address *address, struct endpoints *endpoints);

/* Returns 0 if the endpoint accepts a connection, or else errno. */
int probe_reach(const struct endpoint *endpoint);

enum probe_finding {
    PROBE_SILENT, /* no answer to anything but a CONNECT, which is how plain MQTT behaves */
    PROBE_HANGS_UP,
    PROBE_SPEAKS_FIRST,
    PROBE_TLS,
    PROBE_HTTP,
};

/* Finds out which protocol the endpoint speaks. No credentials are sent. */
enum probe_finding probe_protocol(const struct endpoint *endpoint);

#endif
