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
_Static_assert(MAX_CONNECTIONS > COMMANDS_MAX_WAITING + STREAMS_MAX, "no room for a newcomer");

/* A head must hold the cookies of whatever else shares the host's name. */
static const struct http_limits limits = {.connections = MAX_CONNECTIONS,
                                          .head = 32768,
                                          .body = EDITOR_MAX_TEXT,
                                          .memory = 4 * EDITOR_MAX_TEXT};

struct web {
    struct http_server *server;
    struct observer *observer; /* for reloads alone */
    struct tree tree;
    struct routes_parts parts;
};

/* No answer is to be taken into another site's page; and but for page.c's, none kept or run. */
static void add_precautions(struct http_request *request)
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
    add_precautions(request);
    enum access_pass pass = access_admit(web->parts.access, request);
    if (pass != ACCESS_NONE) {
        routes_serve(&web->parts, request, pass);
    }
}

static void refuse(struct http_request *request, enum http_status status)
{
    add_precautions(request);
    if (status == HTTP_STATUS_BODY_TOO_LARGE) {
        answer_failure(request, status,
                       "the body is larger than the limit of %zu MB; is it the right text?",
                       limits.body / 1024 / 1024);
    } else if (status == HTTP_STATUS_HEAD_TOO_LARGE) {
        answer_failure(request, status,
                       "a request may have %d headers, of %zu KB with its URL; in a browser, "
                       "delete this host's cookies",
                       HTTP_MAX_HEADER_LINES, limits.head / 1024);
    } else {
        answer_failure(request, status, "the path must be UTF-8, without control characters");
    }
}

static void on_reloaded(void *context)
{
    struct web *web = context;
    web->tree.reloads++;
    access_follow_reload(web->parts.access);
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
              names_link_to(web_address(web)).text);
    struct access *access = access_new(host->site, web_address(web));
    web->tree = (struct tree){.host = host};
    struct streams *streams = streams_new(loop, &web->tree, access);
    web->parts = (struct routes_parts){.tree = &web->tree,
                                       .access = access,
                                       .commands = commands_new(host, streams),
                                       .raw_frames = raw_frames_new(host),
                                       .set_ids = set_ids_new(host),
                                       .streams = streams};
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
    set_ids_free(web->parts.set_ids);
    raw_frames_free(web->parts.raw_frames);
    commands_free(web->parts.commands);
    streams_free(web->parts.streams);
    access_free(web->parts.access);
    http_server_free(web->server);
    free(web);
}
