/* libevent's own HTTP server has only an idle timeout, which a byte now and then defeats. */
#include "http.h"

#include "util/memory.h"

#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <stdlib.h>
#include <string.h>

struct connection {
    struct http *http;
    struct bufferevent *stream; /* NULL while the slot is free */
    struct watch *deadline;
    bool answered;
};

struct http {
    struct event_base *loop;
    struct evconnlistener *listener;
    http_handler *handler;
    void *context;
    struct connection connections[HTTP_MAX_CONNECTIONS];
    size_t next_slot;
};

static void hang_up(void *context)
{
    struct connection *connection = context;
    if (connection->stream) {
        bufferevent_free(connection->stream);
        connection->stream = NULL;
        watch_free(&connection->deadline);
    }
}

static const char *reason_of(enum http_status status)
{
    switch (status) {
    case HTTP_STATUS_OK:
        return "OK";
    case HTTP_STATUS_NOT_FOUND:
        return "Not Found";
    case HTTP_STATUS_NOT_ALLOWED:
        return "Method Not Allowed";
    case HTTP_STATUS_TOO_LARGE:
        return "Request Header Fields Too Large";
    case HTTP_STATUS_UNAVAILABLE:
        return "Service Unavailable";
    default:
        return "Bad Request";
    }
}

static enum http_status handle(const struct http *http, char *request, struct text *body)
{
    char *line = strsep(&request, "\r\n");
    const char *method = strsep(&line, " ");
    char *target = strsep(&line, " ");
    if (!line || strncmp(line, "HTTP/1.", strlen("HTTP/1.")) != 0) {
        return HTTP_STATUS_BAD_REQUEST;
    }
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0) {
        return HTTP_STATUS_NOT_ALLOWED;
    }
    return http->handler(http->context, strsep(&target, "?"), body);
}

/* `request` is NULL if it is too large. */
static void answer(struct connection *connection, char *request)
{
    struct evbuffer *output = bufferevent_get_output(connection->stream);
    struct text body = {0};
    bool only_head = request && strncmp(request, "HEAD ", strlen("HEAD ")) == 0;
    enum http_status status =
        request ? handle(connection->http, request, &body) : HTTP_STATUS_TOO_LARGE;
    if (!body.length) {
        text_append(&body, "%s\n", reason_of(status));
    }
    evbuffer_add_printf(
        output,
        "HTTP/1.1 %d %s\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
        "Content-Length: %zu\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n",
        (int)status, reason_of(status), body.length);
    evbuffer_add(output, body.data, only_head ? 0 : body.length);
    free(body.data);
    connection->answered = true;
}

static void on_readable(struct bufferevent *stream, void *context)
{
    struct connection *connection = context;
    struct evbuffer *input = bufferevent_get_input(stream);
    char request[HTTP_MAX_REQUEST + 1] = "";
    evbuffer_copyout(input, request, HTTP_MAX_REQUEST);
    if (!connection->answered && (strstr(request, "\r\n\r\n") || strstr(request, "\n\n"))) {
        answer(connection, request);
    } else if (!connection->answered && evbuffer_get_length(input) >= HTTP_MAX_REQUEST) {
        answer(connection, NULL);
    }
    if (connection->answered) {
        bufferevent_disable(stream, EV_READ);
    }
}

static void on_written(struct bufferevent *stream, void *context)
{
    struct connection *connection = context;
    if (connection->answered) {
        /* Closing with input unread would reset the connection, and might destroy the answer. */
        shutdown(bufferevent_getfd(stream), SHUT_WR);
        bufferevent_enable(stream, EV_READ);
    }
}

static void on_ended(struct bufferevent *stream, short what, void *connection)
{
    (void)stream;
    (void)what;
    hang_up(connection);
}

/* With all slots taken, one gives way, so that idle connections cannot lock a health check out. */
static struct connection *claim_slot(struct http *http)
{
    for (size_t i = 0; i < HTTP_MAX_CONNECTIONS; i++) {
        if (!http->connections[i].stream) {
            return &http->connections[i];
        }
    }
    struct connection *connection = &http->connections[http->next_slot++ % HTTP_MAX_CONNECTIONS];
    hang_up(connection);
    return connection;
}

static void on_accepted(struct evconnlistener *listener, evutil_socket_t descriptor,
                        struct sockaddr *peer, int size, void *context)
{
    struct http *http = context;
    struct connection *connection = claim_slot(http);
    (void)listener;
    (void)peer;
    (void)size;
    *connection = (struct connection){
        .http = http,
        .stream = bufferevent_socket_new(http->loop, descriptor, BEV_OPT_CLOSE_ON_FREE),
        .deadline = watch_timer(http->loop, hang_up, connection)};
    watch_after(connection->deadline, HTTP_TIME_LIMIT);
    bufferevent_setcb(connection->stream, on_readable, on_written, on_ended, connection);
    bufferevent_setwatermark(connection->stream, EV_READ, 0, HTTP_MAX_REQUEST);
    bufferevent_enable(connection->stream, EV_READ);
}

struct http *http_new(struct event_base *loop, struct address address, http_handler *handler,
                      void *context, struct error *error)
{
    struct http *http = memory_new(sizeof *http);
    *http = (struct http){.loop = loop, .handler = handler, .context = context};
    http->listener = loop_listen(loop, &address, on_accepted, http, error);
    if (!http->listener) {
        free(http);
        return NULL;
    }
    return http;
}

void http_free(struct http *http)
{
    if (http) {
        for (size_t i = 0; i < HTTP_MAX_CONNECTIONS; i++) {
            hang_up(&http->connections[i]);
        }
        evconnlistener_free(http->listener);
        free(http);
    }
}
