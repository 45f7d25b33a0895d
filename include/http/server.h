/*
 * An HTTP server that is bounded in size and time, and knows no routes.
 *
 * A connection carries one request. Nothing that follows a request is ever parsed, so no proxy can
 * be made to disagree with this server about where the next one starts. The handler gets one
 * request in a turn of the loop, and at most half the loop's time.
 */
#ifndef SICP2MQTT_HTTP_SERVER_H
#define SICP2MQTT_HTTP_SERVER_H

#include "http/request.h"
#include "loop/loop.h"

#define HTTP_MAX_HEADER_LINES 100

/* The time from connecting to the end of the answer. It starts anew after a request was held. */
#define HTTP_TIME_LIMIT SECONDS(5)

struct http_limits {
    size_t connections; /* beyond it, the oldest is dropped that is not held or streaming */
    size_t head;        /* bytes in the request line and the headers; else 431 */
    size_t body;        /* bytes; else 413 */
    size_t memory;      /* bytes in unfinished requests and answers; else the largest is dropped */
};

/* A handler answers, or starts a stream, or else holds the request and must answer it later. */
typedef void http_handler(void *context, struct http_request *request);

/* A refuser answers at once with `status`. It must not read the request, which may not be whole. */
typedef void http_refuser(struct http_request *request, enum http_status status);

struct http_service {
    void *context;
    http_handler *handle;
    http_refuser *refuse; /* for a request past the limits, or whose path is not text */
};

struct http_server;

/* Returns NULL on an error. */
struct http_server *http_server_new(struct event_base *loop, struct address address,
                                    struct http_limits limits, struct http_service service,
                                    struct error *error);

/* Returns the address that the server is bound to, in numbers. */
const struct address *http_server_address(const struct http_server *server);

/*
 * Sends what can be sent without waiting, and frees the server, which may be NULL. Every held
 * request must have been answered, and every stream ended.
 */
void http_server_free(struct http_server *server);

#endif
