/*
 * One connection of the server, from its first byte to its close, and the pool that holds them all.
 *
 * evhttp has the socket only while it parses. Then the connection takes the socket over, as
 * libevent's own WebSocket server does, because evhttp's replies read without bound while they are
 * written, leak a request whose client has left, and close in a way that may destroy the answer.
 */
#ifndef SICP2MQTT_HTTP_CONNECTION_H
#define SICP2MQTT_HTTP_CONNECTION_H

#include "request_limits.h"
#include "util/text.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/http.h>

enum http_connection_state {
    CONNECTION_READING,   /* evhttp parses, or writes its refusal of what it cannot parse */
    CONNECTION_QUEUED,    /* the request is whole, and waits for its turn */
    CONNECTION_HELD,      /* the handler has the request; nothing is read, and no time counts */
    CONNECTION_STREAMING, /* until either side ends it */
    CONNECTION_WRITING,   /* the rest of the answer is being sent */
    CONNECTION_LINGERING, /* input is discarded, as closing with some unread may lose the answer */
};

struct http_connection;

/* What all connections of a server share. */
struct connection_pool {
    struct event_base *loop;
    struct http_limits limits;
    struct http_service service;
    struct http_connection *first; /* the oldest */
};

struct http_connection {
    struct http_request request; /* first, so that a request leads to its connection */
    struct http_connection *next;
    struct connection_pool *pool;
    enum http_connection_state state;
    struct evhttp_connection *parser;     /* owns the socket and `parsed`; NULL when lingering */
    struct evhttp_request *parsed;        /* or NULL */
    struct evbuffer_cb_entry *input_hook; /* measures the input into `size` */
    struct request_size size;
    struct watch *deadline;
    struct watch *drain; /* while lingering, on `descriptor` */
    int descriptor;
    char peer[64];
    char *path;
    struct text headers; /* of the answer */
    struct http_stream_listener listener;
};

/* Adds a connection that has just been accepted. Others may be dropped to make room for it. */
void connection_add(struct connection_pool *pool, struct evhttp_connection *parser);

/* Takes the socket from evhttp, which has parsed a whole request. */
void connection_queue(struct connection_pool *pool, struct evhttp_request *parsed);

/* Returns the oldest queued connection, which is now held for the handler, or NULL. */
struct http_connection *connection_pop_queued(struct connection_pool *pool);

/* Call this when the handler has returned. If it has not answered, no time counts until it does. */
void connection_handled(struct http_connection *connection);

void connection_write(struct http_connection *connection, const char *bytes, size_t length);

/* The number of bytes that were written and are not yet sent. */
size_t connection_backlog(const struct http_connection *connection);

void connection_start_stream(struct http_connection *connection,
                             struct http_stream_listener listener);

/* Says that the whole answer has been written. The connection closes once that is sent. */
void connection_finish(struct http_connection *connection);

/* Sends what can be sent without waiting, and drops every connection. */
void connection_close_all(struct connection_pool *pool);

#endif
