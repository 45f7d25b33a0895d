/* A small HTTP client for one server. It makes one GET at a time, and never blocks the loop. */
#ifndef SICP2MQTT_HTTP_CLIENT_H
#define SICP2MQTT_HTTP_CLIENT_H

#include "loop/loop.h"

struct http_client;

struct http_client_response {
    int status;       /* 0 if no HTTP response came in time */
    const char *body; /* never NULL, ends with a NUL, and lasts only for the callback */
    size_t length;
};
typedef void http_client_callback(void *context, struct http_client_response response);

/*
 * `token` is copied, and is sent as a bearer token unless it is NULL. The server has
 * `response_timeout` to respond once it is connected, and a whole GET may take 10 s at most.
 */
struct http_client *http_client_new(struct event_base *loop, const struct address *address,
                                    const char *token, usec_t response_timeout, void *context);

/* `callback` is called once, from the loop, and may start the next GET. `path` is copied. */
void http_client_get(struct http_client *client, const char *path, http_client_callback *callback);

/* Abandons a GET that is under way, without calling its callback. */
void http_client_free(struct http_client *client);

#endif
