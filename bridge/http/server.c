#include "connection.h"
#include "util/clock.h"
#include "util/memory.h"

#include <netdb.h>
#include <stdlib.h>
#include <string.h>

struct http_server {
    struct connection_pool pool;
    struct evhttp *evhttp; /* owns the listener */
    struct evconnlistener *listener;
    struct address address;
    struct bufferevent *accepted; /* accepted, and not yet in the pool; or NULL */
    struct event *add_soon;
    struct watch *turn; /* hands over one request at a time */
    bool resting;       /* a request was just handled, and the next must wait for `turn` */
};

/* ---- Accepting ---- */

/*
 * evhttp 2.1 reveals a new connection only by asking for a buffered socket. It then makes the
 * connection, and passes that to the socket's callbacks, where add_accepted() finds it before
 * anything is read. No other connection is accepted until then, so in a flood each gets one turn of
 * the loop.
 */
static struct bufferevent *on_accepted(struct event_base *loop, void *context)
{
    struct http_server *server = context;
    server->accepted = bufferevent_socket_new(loop, -1, 0);
    if (!server->accepted) {
        abort(); /* as memory_new() would */
    }
    bufferevent_incref(server->accepted);
    evconnlistener_disable(server->listener);
    event_active(server->add_soon, 0, 0);
    return server->accepted;
}

static void add_accepted(evutil_socket_t descriptor, short what, void *context)
{
    struct http_server *server = context;
    void *parser = NULL;
    (void)descriptor;
    (void)what;
    bufferevent_getcb(server->accepted, NULL, NULL, NULL, &parser);
    if (parser) {
        connection_add(&server->pool, parser);
    }
    bufferevent_decref(server->accepted);
    server->accepted = NULL;
    evconnlistener_enable(server->listener);
}

/* ---- Handing a request over ---- */

static enum http_method method_of(const struct evhttp_request *parsed)
{
    switch (evhttp_request_get_command(parsed)) {
    case EVHTTP_REQ_GET:
    case EVHTTP_REQ_HEAD:
        return HTTP_METHOD_GET;
    case EVHTTP_REQ_POST:
        return HTTP_METHOD_POST;
    case EVHTTP_REQ_PUT:
        return HTTP_METHOD_PUT;
    case EVHTTP_REQ_PATCH:
        return HTTP_METHOD_PATCH;
    case EVHTTP_REQ_DELETE:
        return HTTP_METHOD_DELETE;
    default:
        return HTTP_METHOD_OTHER;
    }
}

/* Returns NULL unless the path is UTF-8 without control characters. */
static char *decode_path(const struct evhttp_request *parsed)
{
    const char *encoded = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(parsed));
    size_t length = 0;
    char *path = evhttp_uridecode(encoded ? encoded : "", 0, &length);
    if (path && (strlen(path) != length || !text_is_utf8(path, length) ||
                 text_has_control_character(path))) {
        free(path);
        return NULL;
    }
    return path;
}

static void hand_over(const struct http_server *server, struct http_connection *connection)
{
    struct evhttp_request *parsed = connection->parsed;
    struct evbuffer *body = evhttp_request_get_input_buffer(parsed);
    size_t length = evbuffer_get_length(body);
    char *bytes = memory_new(length + 1);
    evbuffer_remove(body, bytes, length);
    connection->path = decode_path(parsed);
    connection->request =
        (struct http_request){method_of(parsed), connection->path, connection->peer, bytes, length};
    const struct http_service *service = &server->pool.service;
    if (length > server->pool.limits.body) {
        service->refuse(&connection->request, HTTP_STATUS_BODY_TOO_LARGE);
    } else if (!connection->path) {
        service->refuse(&connection->request, HTTP_STATUS_BAD_REQUEST);
    } else {
        service->handle(service->context, &connection->request);
    }
    connection->request.body = NULL;
    connection_handled(connection);
    free(bytes);
}

/* The server rests as long as the handler took, which leaves half the time for other work. */
static void on_turn(void *context)
{
    struct http_server *server = context;
    struct http_connection *connection = connection_pop_queued(&server->pool);
    server->resting = connection != NULL;
    if (connection) {
        usec_t began = clock_now();
        hand_over(server, connection);
        watch_after(server->turn, clock_now() - began);
    }
}

static void on_request(struct evhttp_request *parsed, void *context)
{
    struct http_server *server = context;
    connection_queue(&server->pool, parsed);
    if (!server->resting) {
        watch_within(server->turn, 0);
    }
}

/* ---- The server ---- */

static void note_address(struct http_server *server, int descriptor)
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    if (getsockname(descriptor, (struct sockaddr *)&bound, &size) == 0) {
        getnameinfo((struct sockaddr *)&bound, size, server->address.host,
                    sizeof server->address.host, NULL, 0, NI_NUMERICHOST);
    }
}

struct http_server *http_server_new(struct event_base *loop, struct address address,
                                    struct http_limits limits, struct http_service service,
                                    struct error *error)
{
    struct evconnlistener *listener = loop_listen(loop, &address, NULL, NULL, error);
    if (!listener) {
        return NULL;
    }
    struct http_server *server = memory_new(sizeof *server);
    *server = (struct http_server){.pool = {.loop = loop, .limits = limits, .service = service},
                                   .evhttp = evhttp_new(loop),
                                   .listener = listener,
                                   .address = address,
                                   .add_soon = event_new(loop, -1, 0, add_accepted, server),
                                   .turn = watch_timer(loop, on_turn, server)};
    note_address(server, evconnlistener_get_fd(listener));
    /* A client that finds the backlog full tries again only after a second. */
    listen(evconnlistener_get_fd(listener), 2 * (int)limits.connections);
    evhttp_set_allowed_methods(server->evhttp, UINT16_MAX); /* the handler refuses the others */
    evhttp_set_max_headers_size(server->evhttp, (ev_ssize_t)limits.head);
    evhttp_set_bevcb(server->evhttp, on_accepted, server);
    evhttp_set_gencb(server->evhttp, on_request, server);
    evhttp_bind_listener(server->evhttp, listener);
    return server;
}

const struct address *http_server_address(const struct http_server *server)
{
    return &server->address;
}

void http_server_free(struct http_server *server)
{
    if (!server) {
        return;
    }
    if (server->accepted) {
        add_accepted(-1, 0, server);
    }
    connection_close_all(&server->pool);
    watch_free(&server->turn);
    event_free(server->add_soon);
    evhttp_free(server->evhttp);
    free(server);
}
