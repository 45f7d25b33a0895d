/* A read-only HTTP server for a few small pages: one request a connection, in bounded size and
 * time. */
#ifndef SICP2MQTT_DAEMON_HTTP_H
#define SICP2MQTT_DAEMON_HTTP_H

#include "loop/loop.h"
#include "util/text.h"

#define HTTP_MAX_REQUEST 8192
#define HTTP_MAX_CONNECTIONS 32
#define HTTP_TIME_LIMIT SECONDS(5)

enum http_status {
    HTTP_STATUS_OK = 200,
    HTTP_STATUS_BAD_REQUEST = 400,
    HTTP_STATUS_NOT_FOUND = 404,
    HTTP_STATUS_NOT_ALLOWED = 405,
    HTTP_STATUS_TOO_LARGE = 431,
    HTTP_STATUS_UNAVAILABLE = 503,
};

/* Appends the page at `path`, which has no query, to `body`. All pages are plain text. */
typedef enum http_status http_handler(void *context, const char *path, struct text *body);

struct http;

/* Returns NULL on an error. */
struct http *http_new(struct event_base *loop, struct address address, http_handler *handler,
                      void *context, struct error *error);
void http_free(struct http *http);

#endif
