/*
 * One connection, from its first byte to its close.
 *
 * evhttp has the socket only while it parses. Then the connection takes it over, as libevent's own
 * WebSocket server does, because evhttp's replies read without bound while they are written, leak a
 * request whose client has left, and close in a way that may destroy the answer.
 */
#ifndef SICP2MQTT_HTTP_CONNECTION_H
#define SICP2MQTT_HTTP_CONNECTION_H

#include "request_limits.h"
#include "util/text.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/http.h>

enum connection_stage {
    CONNECTION_READING,   /* evhttp parses, or writes its refusal of what it cannot parse */
    CONNECTION_QUEUED,    /* the request is whole, and waits for its turn */
    CONNECTION_HELD,      /* the handler has the request; nothing is read, and no time counts */
    CONNECTION_STREAMING, /* until either side ends it */
    CONNECTION_WRITING,   /* the rest of the answer */
    CONNECTION_LINGERING, /* closing with input unread would reset it, and might lose the answer */
};

struct connection;

/* What all connections of a server share. */
struct connection_pool {
    struct event_base *loop;
    struct http_limits limits;
    struct http_service service;
    struct connection *first; /* the oldest */
};

struct connection {
    struct http_request request; /* first, so that a request leads to its connection */
    struct connection *next;
    struct connection_pool *pool;
    enum connection_stage stage;
    struct evhttp_connection *parser; /* owns the socket and `parsed`; NULL when lingering */
    struct evhttp_request *parsed;    /* or NULL */
    struct evbuffer_cb_entry *tap;    /* of the input, for the gauge */
    struct gauge gauge;
    struct watch *deadline;
    struct watch *leftovers; /* while lingering, on `descriptor` */
    int descriptor;
    char peer[64];
    char *path;
    struct text headers; /* of the answer */
    struct http_stream_listener listener;
};

/* `parser` has just been accepted. Others may be dropped to make room for it. */
void connection_add(struct connection_pool *pool, struct evhttp_connection *parser);

/* Takes the socket from evhttp, which has parsed a whole request. */
void connection_queue(struct connection_pool *pool, struct evhttp_request *parsed);

/* The oldest that is queued, which is now held for the handler; or NULL. */
struct connection *connection_take_next(struct connection_pool *pool);

/* The handler has returned. If it has not answered, the clock stops until it does. */
void connection_handled(struct connection *connection);

void connection_write(struct connection *connection, const char *bytes, size_t length);

static inline size_t connection_backlog(const struct connection *connection)
{
    struct evhttp_connection *parser = connection->parser;
    return parser ? evbuffer_get_length(
                        bufferevent_get_output(evhttp_connection_get_bufferevent(parser)))
                  : 0;
}

void connection_start_stream(struct connection *connection, struct http_stream_listener listener);

/* All of the answer has been given. */
void connection_finish(struct connection *connection);

/* Sends what can be sent without waiting, and drops them all. */
void connection_close_all(struct connection_pool *pool);

#endif
