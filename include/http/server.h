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

/* From connecting to the end of the answer. A request that is held gets as long again. */
#define HTTP_TIME_LIMIT SECONDS(5)

struct http_limits {
    size_t connections; /* one more makes the oldest give way that is not held or streaming */
    size_t head;        /* bytes in the request line and the headers; else 431 */
    size_t body;        /* bytes; else 413 */
    size_t memory; /* bytes of unfinished requests, and answers but one; else the largest goes */
};

/* It answers, or starts a stream, or else holds the request, and must then answer it later. */
typedef void http_handler(void *context, struct http_request *request);

/* It answers at once with `status`. Nothing of the request can be read: it may not be whole. */
typedef void http_refuser(struct http_request *request, enum http_status status);

struct http_service {
    void *context;
    http_handler *handle;
    http_refuser *refuse; /* for what is past the limits, or has a path that is no text */
};

struct http_server;

/* Returns NULL on an error. */
struct http_server *http_server_new(struct event_base *loop, struct address address,
                                    struct http_limits limits, struct http_service service,
                                    struct error *error);

/* The address that it is bound to, in numbers. */
const struct address *http_server_address(const struct http_server *server);

/* Sends what can be sent without waiting. Nobody may hold a request or a stream. Takes NULL. */
void http_server_free(struct http_server *server);

#endif
