#include "connection.h"

#include "util/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_TRAILER 256

/* An answer longer than this gets the time limit once for each so many bytes. */
#define LONG_ANSWER 1048576

/* Bytes read from one connection in a turn of the loop, since tiny chunks are slow to parse. */
#define MAX_READ 256

/* By default the kernel would queue megabytes of old events, and hide that a reader is slow. */
#define STREAM_SEND_BUFFER 65536
#define STREAM_UNACKNOWLEDGED_MS 30000 /* detects a reader that vanished without closing */

static struct bufferevent *socket_of(const struct http_connection *connection)
{
    return evhttp_connection_get_bufferevent(connection->parser);
}

static void set_option(const struct http_connection *connection, int level, int name, int value)
{
    setsockopt(bufferevent_getfd(socket_of(connection)), level, name, &value, sizeof value);
}

size_t connection_backlog(const struct http_connection *connection)
{
    return connection->parser ? evbuffer_get_length(bufferevent_get_output(socket_of(connection)))
                              : 0;
}

/* ---- Closing ---- */

static void forget_parser(struct http_connection *connection)
{
    evhttp_connection_set_closecb(connection->parser, NULL, NULL);
    evbuffer_remove_cb_entry(bufferevent_get_input(socket_of(connection)), connection->input_hook);
    connection->parser = NULL;
    connection->parsed = NULL;
}

static void drop(void *context)
{
    struct http_connection *connection = context;
    struct evhttp_connection *parser = connection->parser;
    struct http_connection **link = &connection->pool->first;
    while (*link != connection) {
        link = &(*link)->next;
    }
    *link = connection->next;
    if (connection->state == CONNECTION_STREAMING) {
        connection->listener.ended(connection->listener.context);
    }
    if (parser) {
        forget_parser(connection);
        evhttp_connection_free(parser);
    }
    watch_free(&connection->deadline);
    if (connection->drain) {
        watch_free(&connection->drain);
        close(connection->descriptor);
    }
    free(connection->path);
    free(connection->headers.data);
    free(connection);
}

/* Lets a client finish sending a body that is somewhat too large, as many read only afterwards. */
static void discard_input(void *context)
{
    struct http_connection *connection = context;
    char ignored[16384];
    ssize_t count = read(connection->descriptor, ignored, sizeof ignored);
    connection->size.body += count > 0 ? (size_t)count : 0;
    if (count == 0 || (count < 0 && errno != EAGAIN) ||
        connection->size.body > connection->pool->limits.memory) {
        drop(connection);
    }
}

/* evhttp is about to shut the socket's sending half down, and to close its own descriptor. */
static void on_parser_closing(struct evhttp_connection *parser, void *context)
{
    struct http_connection *connection = context;
    (void)parser;
    connection->descriptor = fcntl(bufferevent_getfd(socket_of(connection)), F_DUPFD_CLOEXEC, 0);
    connection->state = CONNECTION_LINGERING;
    forget_parser(connection);
    if (connection->descriptor < 0) {
        drop(connection);
        return;
    }
    connection->drain =
        watch_input(connection->pool->loop, connection->descriptor, discard_input, connection);
}

void connection_close_all(struct connection_pool *pool)
{
    for (struct http_connection *each = pool->first, *next = NULL; each; each = next) {
        size_t backlog = connection_backlog(each);
        if (backlog) {
            send(bufferevent_getfd(socket_of(each)),
                 evbuffer_pullup(bufferevent_get_output(socket_of(each)), -1), backlog, 0);
        }
        next = each->next;
        drop(each);
    }
}

/* ---- Making room ---- */

struct pool_usage {
    size_t count;
    size_t bytes;
    size_t longest_answer;
    struct http_connection *largest;
    struct http_connection *oldest;
    struct http_connection *oldest_of_peer; /* from the newest connection's peer */
    size_t count_of_peer;
};

static bool may_be_dropped(const struct http_connection *connection)
{
    return connection->state != CONNECTION_HELD && connection->state != CONNECTION_STREAMING;
}

static size_t bytes_held_by(const struct http_connection *connection)
{
    bool has_request =
        connection->state == CONNECTION_READING || connection->state == CONNECTION_QUEUED;
    return has_request ? connection->size.head + connection->size.body
                       : connection_backlog(connection);
}

static void note_candidate(struct pool_usage *usage, struct http_connection *candidate,
                           const char *peer)
{
    usage->oldest = usage->oldest ? usage->oldest : candidate;
    if (bytes_held_by(candidate) > (usage->largest ? bytes_held_by(usage->largest) : 0)) {
        usage->largest = candidate;
    }
    if (strcmp(candidate->peer, peer) == 0 && usage->count_of_peer++ == 0) {
        usage->oldest_of_peer = candidate;
    }
}

/*
 * Returns the connection to drop, or NULL if the pool is within its limits. The newest connection
 * is never dropped, or idle clients could lock a health check out. A peer with many connections
 * pushes out only its own. The longest answer does not count towards the memory, since it alone may
 * be over the limit.
 */
static struct http_connection *find_surplus(const struct http_connection *newest)
{
    const struct http_limits *limits = &newest->pool->limits;
    struct pool_usage usage = {0};
    for (struct http_connection *each = newest->pool->first; each; each = each->next) {
        usage.count++;
        /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): drop() takes what it frees off this list */
        usage.bytes += may_be_dropped(each) ? bytes_held_by(each) : 0;
        if (each->state == CONNECTION_WRITING && bytes_held_by(each) > usage.longest_answer) {
            usage.longest_answer = bytes_held_by(each);
        }
        if (may_be_dropped(each) && each != newest) {
            note_candidate(&usage, each, newest->peer);
        }
    }
    if (usage.bytes - usage.longest_answer > limits->memory && usage.largest) {
        return usage.largest;
    }
    if (usage.count <= limits->connections) {
        return NULL;
    }
    return usage.count_of_peer > limits->connections / 16 ? usage.oldest_of_peer : usage.oldest;
}

static void make_room_for(const struct http_connection *newest)
{
    for (struct http_connection *surplus = NULL; (surplus = find_surplus(newest));) {
        drop(surplus);
    }
}

/* ---- Writing ---- */

static void on_written(struct bufferevent *socket, void *context)
{
    struct http_connection *connection = context;
    (void)socket;
    if (connection->state == CONNECTION_STREAMING) {
        watch_at(connection->deadline, NEVER);
        connection->listener.drained(connection->listener.context);
    } else if (connection->state == CONNECTION_WRITING) {
        evhttp_connection_free(connection->parser);
    }
}

/* A stream is read only to see its client leave. A client that keeps sending is dropped. */
static void on_stream_input(struct bufferevent *socket, void *context)
{
    struct http_connection *connection = context;
    if (evbuffer_get_length(bufferevent_get_input(socket)) > connection->pool->limits.head) {
        drop(connection);
    }
}

static void on_broken(struct bufferevent *socket, short what, void *context)
{
    struct http_connection *connection = context;
    (void)socket;
    (void)what;
    if (connection->state != CONNECTION_HELD) {
        drop(connection);
    }
}

static void detach_from_parser(struct http_connection *connection)
{
    connection->state = CONNECTION_QUEUED;
    bufferevent_disable(socket_of(connection), EV_READ);
    bufferevent_setcb(socket_of(connection), NULL, on_written, on_broken, connection);
}

void connection_write(struct http_connection *connection, const char *bytes, size_t length)
{
    bufferevent_write(socket_of(connection), bytes, length);
    bufferevent_enable(socket_of(connection), EV_WRITE);
    if (connection->state == CONNECTION_STREAMING && length) {
        watch_within(connection->deadline, HTTP_STREAM_STALL_LIMIT);
    }
}

void connection_start_stream(struct http_connection *connection,
                             struct http_stream_listener listener)
{
    connection->state = CONNECTION_STREAMING;
    connection->listener = listener;
    watch_after(connection->deadline, HTTP_STREAM_STALL_LIMIT);
    set_option(connection, SOL_SOCKET, SO_SNDBUF, STREAM_SEND_BUFFER);
    set_option(connection, IPPROTO_TCP, TCP_USER_TIMEOUT, STREAM_UNACKNOWLEDGED_MS);
    bufferevent_setcb(socket_of(connection), on_stream_input, on_written, on_broken, connection);
    bufferevent_enable(socket_of(connection), EV_READ);
}

void connection_finish(struct http_connection *connection)
{
    connection->state = CONNECTION_WRITING;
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

static void measure(struct http_connection *connection, struct evbuffer *input, size_t added)
{
    size_t end = evbuffer_get_length(input);
    size_t at = end - added;
    while (at < end && connection->size.place != REQUEST_IN_BODY) {
        char bytes[MAX_READ];
        struct evbuffer_ptr place;
        size_t count = end - at < sizeof bytes ? end - at : sizeof bytes;
        evbuffer_ptr_set(input, &place, at, EVBUFFER_PTR_SET);
        evbuffer_copyout_from(input, &place, bytes, count);
        request_size_add(&connection->size, bytes, count);
        at += count;
    }
    connection->size.body += end - at;
}

/* libevent calls this before it lets the parser see what has arrived. */
static void on_input(struct evbuffer *input, const struct evbuffer_cb_info *change, void *context)
{
    struct http_connection *connection = context;
    if (connection->state != CONNECTION_READING || !change->n_added) {
        return;
    }
    measure(connection, input, change->n_added);
    enum http_status status = request_limits_check(&connection->size, &connection->pool->limits);
    if (status != HTTP_STATUS_OK) {
        detach_from_parser(connection);
        connection->pool->service.refuse(&connection->request, status);
        return;
    }
    if (connection->size.place == REQUEST_IN_BODY) {
        /* Only the parser can limit a chunked body's trailer, which it counts as headers. */
        evhttp_connection_set_max_headers_size(connection->parser,
                                               (ev_ssize_t)connection->size.head + MAX_TRAILER);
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
    struct http_connection *connection = memory_new(sizeof *connection);
    *connection = (struct http_connection){
        .pool = pool, .parser = parser, .deadline = watch_timer(pool->loop, drop, connection)};
    text_format(connection->peer, sizeof connection->peer, "%s", peer_of(parser));
    struct http_connection **end = &pool->first;
    while (*end) {
        end = &(*end)->next;
    }
    *end = connection;
    connection->input_hook =
        evbuffer_add_cb(bufferevent_get_input(socket_of(connection)), on_input, connection);
    evhttp_connection_set_closecb(parser, on_parser_closing, connection);
    bufferevent_set_max_single_read(socket_of(connection), MAX_READ);
    set_option(connection, IPPROTO_TCP, TCP_NODELAY, 1);
    watch_after(connection->deadline, HTTP_TIME_LIMIT);
    make_room_for(connection);
}

void connection_queue(struct connection_pool *pool, struct evhttp_request *parsed)
{
    struct http_connection *connection = pool->first;
    while (connection->parser != evhttp_request_get_connection(parsed)) {
        connection = connection->next;
    }
    connection->parsed = parsed;
    detach_from_parser(connection);
}

struct http_connection *connection_pop_queued(struct connection_pool *pool)
{
    for (struct http_connection *each = pool->first; each; each = each->next) {
        if (each->state == CONNECTION_QUEUED) {
            each->state = CONNECTION_HELD;
            return each;
        }
    }
    return NULL;
}

void connection_handled(struct http_connection *connection)
{
    if (connection->state == CONNECTION_HELD) {
        watch_at(connection->deadline, NEVER);
    }
    make_room_for(connection);
}
