#include "web/web.h"

#include "auth/origin_check.h"
#include "base/response.h"
#include "editor/editor.h"
#include "http/server.h"
#include "routes.h"
#include "site/observer.h"

#include <stdlib.h>

/* Commands and streams keep their connections, so some must be left when both are at the limit. */
#define MAX_CONNECTIONS 256
_Static_assert(MAX_CONNECTIONS > COMMANDS_MAX_WAITING + SSE_MAX_STREAMS,
               "no room for a new connection");

/* A head must hold the cookies of whatever else shares the host's name. */
static const struct http_limits limits = {.connections = MAX_CONNECTIONS,
                                          .head = 32768,
                                          .body = EDITOR_MAX_TEXT,
                                          .memory = 4 * EDITOR_MAX_TEXT};

struct web {
    struct http_server *server;
    struct observer *observer; /* for reloads alone */
    struct topics topics;
    struct routes_parts parts;
};

/*
 * Forbids browsers to embed an answer in another site's page, to cache it, or to run it. page.c
 * relaxes the last two for the page's own files.
 */
static void add_security_headers(struct http_request *request)
{
    http_add_header(request, "Cache-Control", "no-store");
    http_add_header(request, "X-Content-Type-Options", "nosniff");
    http_add_header(request, "Cross-Origin-Resource-Policy", "same-origin");
    http_add_header(request, "Referrer-Policy", "same-origin");
    http_add_header(request, "Content-Security-Policy",
                    "default-src 'none'; frame-ancestors 'self'");
}

static void serve(void *context, struct http_request *request)
{
    const struct web *web = context;
    add_security_headers(request);
    enum access_pass pass = access_admit(web->parts.access, request);
    if (pass != ACCESS_NONE) {
        routes_serve(&web->parts, request, pass);
    }
}

static void refuse(struct http_request *request, enum http_status status)
{
    add_security_headers(request);
    if (status == HTTP_STATUS_BODY_TOO_LARGE) {
        response_failure(request, status,
                         "the body is larger than the limit of %zu MB; is it the right text?",
                         limits.body / 1024 / 1024);
    } else if (status == HTTP_STATUS_HEAD_TOO_LARGE) {
        response_failure(request, status,
                         "a request may have %d headers, of %zu KB with its URL; in a browser, "
                         "delete this host's cookies",
                         HTTP_MAX_HEADER_LINES, limits.head / 1024);
    } else {
        response_failure(request, status, "the path must be UTF-8, without control characters");
    }
}

static void on_reloaded(void *context)
{
    struct web *web = context;
    web->topics.reloads++;
    access_on_reloaded(web->parts.access);
}

struct web *web_new(struct event_base *loop, const struct web_host *host, struct address address,
                    struct error *error)
{
    struct web *web = memory_new(sizeof *web);
    web->server =
        http_server_new(loop, address, limits, (struct http_service){web, serve, refuse}, error);
    if (!web->server) {
        free(web);
        return NULL;
    }
    log_write(LOG_INFO, "serving the page at %s/ and the API below it, at /api",
              origin_check_local_url(web_address(web)).text);
    struct access *access = access_new(host->site, web_address(web));
    web->topics = (struct topics){.host = host};
    struct sse *sse = sse_new(loop, &web->topics, access);
    web->parts = (struct routes_parts){.topics = &web->topics,
                                       .access = access,
                                       .commands = commands_new(host->site, sse),
                                       .line_api = line_api_new(host->site),
                                       .sse = sse};
    web->observer = observer_new(
        host->site, "", (struct observer_listener){.context = web, .reloaded = on_reloaded});
    return web;
}

const struct address *web_address(const struct web *web)
{
    return http_server_address(web->server);
}

void web_free(struct web *web)
{
    if (!web) {
        return;
    }
    observer_free(web->observer);
    line_api_free(web->parts.line_api);
    commands_free(web->parts.commands);
    sse_free(web->parts.sse);
    access_free(web->parts.access);
    http_server_free(web->server);
    free(web);
}
