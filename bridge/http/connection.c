#include "connection.h"

#include "room.h"
#include "util/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_TRAILER 256

/* A longer one gets the time limit for each so many bytes. */
#define LONG_ANSWER 1048576

/* Bytes from one connection in a turn of the loop. Tiny chunks from all are slow to parse. */
#define MAX_READ 256

/* Or the kernel would queue megabytes of old news for a slow reader, and hide that it is slow. */
#define STREAM_SEND_BUFFER 65536
#define STREAM_UNACKNOWLEDGED_MS 30000 /* finds a reader that went away without a word */

static struct bufferevent *socket_of(const struct connection *connection)
{
    return evhttp_connection_get_bufferevent(connection->parser);
}

static void set_option(const struct connection *connection, int level, int name, int value)
{
    setsockopt(bufferevent_getfd(socket_of(connection)), level, name, &value, sizeof value);
}

/* ---- The end ---- */

static void forget_parser(struct connection *connection)
{
    evhttp_connection_set_closecb(connection->parser, NULL, NULL);
    evbuffer_remove_cb_entry(bufferevent_get_input(socket_of(connection)), connection->tap);
    connection->parser = NULL;
    connection->parsed = NULL;
}

static void drop(void *context)
{
    struct connection *connection = context;
    struct evhttp_connection *parser = connection->parser;
    struct connection **link = &connection->pool->first;
    while (*link != connection) {
        link = &(*link)->next;
    }
    *link = connection->next;
    if (connection->stage == CONNECTION_STREAMING) {
        connection->listener.ended(connection->listener.context);
    }
    if (parser) {
        forget_parser(connection);
        evhttp_connection_free(parser);
    }
    watch_free(&connection->deadline);
    if (connection->leftovers) {
        watch_free(&connection->leftovers);
        close(connection->descriptor);
    }
    free(connection->path);
    free(connection->headers.data);
    free(connection);
}

/* Lets a client finish a body that is somewhat too large, since many read only afterwards. */
static void on_leftovers(void *context)
{
    struct connection *connection = context;
    char ignored[16384];
    ssize_t count = read(connection->descriptor, ignored, sizeof ignored);
    connection->gauge.body += count > 0 ? (size_t)count : 0;
    if (count == 0 || (count < 0 && errno != EAGAIN) ||
        connection->gauge.body > connection->pool->limits.memory) {
        drop(connection);
    }
}

/* evhttp is about to shut the socket's sending half down, and to close its own descriptor. */
static void on_parser_closing(struct evhttp_connection *parser, void *context)
{
    struct connection *connection = context;
    (void)parser;
    connection->descriptor = fcntl(bufferevent_getfd(socket_of(connection)), F_DUPFD_CLOEXEC, 0);
    connection->stage = CONNECTION_LINGERING;
    forget_parser(connection);
    if (connection->descriptor < 0) {
        drop(connection);
        return;
    }
    connection->leftovers =
        watch_input(connection->pool->loop, connection->descriptor, on_leftovers, connection);
}

void connection_close_all(struct connection_pool *pool)
{
    for (struct connection *each = pool->first, *next = NULL; each; each = next) {
        size_t backlog = connection_backlog(each);
        if (backlog) {
            send(bufferevent_getfd(socket_of(each)),
                 evbuffer_pullup(bufferevent_get_output(socket_of(each)), -1), backlog, 0);
        }
        next = each->next;
        drop(each);
    }
}

static void make_room_for(const struct connection *newcomer)
{
    for (struct connection *surplus = NULL; (surplus = room_find_surplus(newcomer));) {
        drop(surplus);
    }
}

/* ---- Writing ---- */

static void on_written(struct bufferevent *socket, void *context)
{
    struct connection *connection = context;
    (void)socket;
    if (connection->stage == CONNECTION_STREAMING) {
        watch_at(connection->deadline, NEVER);
        connection->listener.drained(connection->listener.context);
    } else if (connection->stage == CONNECTION_WRITING) {
        evhttp_connection_free(connection->parser);
    }
}

/* Only a stream is read, to see its client leave. That has nothing more to say. */
static void on_chatter(struct bufferevent *socket, void *context)
{
    struct connection *connection = context;
    if (evbuffer_get_length(bufferevent_get_input(socket)) > connection->pool->limits.head) {
        drop(connection);
    }
}

static void on_broken(struct bufferevent *socket, short what, void *context)
{
    struct connection *connection = context;
    (void)socket;
    (void)what;
    if (connection->stage != CONNECTION_HELD) {
        drop(connection);
    }
}

static void take_socket(struct connection *connection)
{
    connection->stage = CONNECTION_QUEUED;
    bufferevent_disable(socket_of(connection), EV_READ);
    bufferevent_setcb(socket_of(connection), NULL, on_written, on_broken, connection);
}

void connection_write(struct connection *connection, const char *bytes, size_t length)
{
    bufferevent_write(socket_of(connection), bytes, length);
    bufferevent_enable(socket_of(connection), EV_WRITE);
    if (connection->stage == CONNECTION_STREAMING && length) {
        watch_within(connection->deadline, HTTP_STREAM_STALL_LIMIT);
    }
}

void connection_start_stream(struct connection *connection, struct http_stream_listener listener)
{
    connection->stage = CONNECTION_STREAMING;
    connection->listener = listener;
    watch_after(connection->deadline, HTTP_STREAM_STALL_LIMIT);
    set_option(connection, SOL_SOCKET, SO_SNDBUF, STREAM_SEND_BUFFER);
    set_option(connection, IPPROTO_TCP, TCP_USER_TIMEOUT, STREAM_UNACKNOWLEDGED_MS);
    bufferevent_setcb(socket_of(connection), on_chatter, on_written, on_broken, connection);
    bufferevent_enable(socket_of(connection), EV_READ);
}

void connection_finish(struct connection *connection)
{
    connection->stage = CONNECTION_WRITING;
    bufferevent_disable(socket_of(connection), EV_READ);
    bufferevent_enable(socket_of(connection), EV_WRITE);
    size_t backlog = connection_backlog(connection);
    if (backlog > LONG_ANSWER) {
        watch_after(connection->deadline, HTTP_TIME_LIMIT * (usec_t)backlog / LONG_ANSWER);
    } else {
        watch_within(connection->deadline, backlog ? HTTP_TIME_LIMIT : 0);
    }
}

/* ---- Reading ---- */

static void measure(struct connection *connection, struct evbuffer *input, size_t added)
{
    size_t end = evbuffer_get_length(input);
    size_t at = end - added;
    while (at < end && connection->gauge.place != GAUGE_IN_BODY) {
        char bytes[MAX_READ];
        struct evbuffer_ptr place;
        size_t count = end - at < sizeof bytes ? end - at : sizeof bytes;
        evbuffer_ptr_set(input, &place, at, EVBUFFER_PTR_SET);
        evbuffer_copyout_from(input, &place, bytes, count);
        gauge_take(&connection->gauge, bytes, count);
        at += count;
    }
    connection->gauge.body += end - at;
}

/* libevent calls this before it lets the parser see what has arrived. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *context)
{
    struct connection *connection = context;
    if (connection->stage != CONNECTION_READING || !change->n_added) {
        return;
    }
    measure(connection, input, change->n_added);
    enum http_status status = gauge_judge(&connection->gauge, &connection->pool->limits);
    if (status != HTTP_STATUS_OK) {
        take_socket(connection);
        connection->pool->service.refuse(&connection->request, status);
        return;
    }
    if (connection->gauge.place == GAUGE_IN_BODY) {
        /* The parser counts a chunked body's trailer as headers, and the gauge cannot see those. */
        evhttp_connection_set_max_headers_size(connection->parser,
                                               (ev_ssize_t)connection->gauge.head + MAX_TRAILER);
    }
    make_room_for(connection);
}

static const char *peer_of(struct evhttp_connection *parser)
{
#if LIBEVENT_VERSION_NUMBER >= 0x02020000
    const char *host = NULL;
#else
    char *host = NULL;
#endif
    ev_uint16_t port = 0;
    evhttp_connection_get_peer(parser, &host, &port);
    return host;
}

void connection_add(struct connection_pool *pool, struct evhttp_connection *parser)
{
    struct connection *connection = memory_new(sizeof *connection);
    *connection = (struct connection){
        .pool = pool, .parser = parser, .deadline = watch_timer(pool->loop, drop, connection)};
    text_format(connection->peer, sizeof connection->peer, "%s", peer_of(parser));
    struct connection **end = &pool->first;
    while (*end) {
        end = &(*end)->next;
    }
    *end = connection;
    connection->tap =
        evbuffer_add_cb(bufferevent_get_input(socket_of(connection)), on_input, connection);
    evhttp_connection_set_closecb(parser, on_parser_closing, connection);
    bufferevent_set_max_single_read(socket_of(connection), MAX_READ);
    set_option(connection, IPPROTO_TCP, TCP_NODELAY, 1);
    watch_after(connection->deadline, HTTP_TIME_LIMIT);
    make_room_for(connection);
}

void connection_queue(struct connection_pool *pool, struct evhttp_request *parsed)
{
    struct connection *connection = pool->first;
    while (connection->parser != evhttp_request_get_connection(parsed)) {
        connection = connection->next;
    }
    connection->parsed = parsed;
    take_socket(connection);
}

struct connection *connection_take_next(struct connection_pool *pool)
{
    for (struct connection *each = pool->first; each; each = each->next) {
        if (each->stage == CONNECTION_QUEUED) {
            each->stage = CONNECTION_HELD;
            return each;
        }
    }
    return NULL;
}

void connection_handled(struct connection *connection)
{
    if (connection->stage == CONNECTION_HELD) {
        watch_at(connection->deadline, NEVER);
    }
    make_room_for(connection);
}
