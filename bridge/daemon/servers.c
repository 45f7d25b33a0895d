#include "servers.h"

#include "http/server.h"
#include "metrics.h"
#include "web/web.h"

#include <stdlib.h>
#include <string.h>

static const struct http_limits monitoring_limits = {
    .connections = 32, .head = 8192, .body = 8192, .memory = (size_t)2 * 1024 * 1024};

struct servers {
    struct web_host host;
    struct http_server *monitoring; /* either may be NULL */
    struct web *web;
};

static enum http_status write_health(const struct web_host *host, struct text *body)
{
    struct error broker_fault;
    if (!host->broker_is_healthy(host->context, &broker_fault)) {
        text_append(body, "%s\n", broker_fault.text);
    }
    FOR_EACH_DEVICE (device, host->site) {
        bool is_chain = device->kind == DEVICE_CHAIN && device->chain;
        const struct error *fault =
            is_chain ? host->port_fault(host->context, device->chain) : NULL;
        if (fault) {
            text_append(body, "%s: %s\n", device->path, fault->text);
        }
    }
    if (body->length) {
        return HTTP_STATUS_UNAVAILABLE;
    }
    text_append(body, "ok\n");
    return HTTP_STATUS_OK;
}

static enum http_status write_page(const struct web_host *host, const struct http_request *request,
                                   struct text *body)
{
    const char *path = request->path;
    if (request->method != HTTP_METHOD_GET) {
        text_append(body, "Method Not Allowed\n");
        return HTTP_STATUS_NOT_ALLOWED;
    }
    if (strcmp(path, "/health") == 0) {
        return write_health(host, body);
    }
    if (strcmp(path, "/metrics") == 0) {
        struct error ignored;
        metrics_write(body, host->site, host->broker_is_healthy(host->context, &ignored));
        return HTTP_STATUS_OK;
    }
    text_append(body, "There are /health and /metrics.\n");
    return HTTP_STATUS_NOT_FOUND;
}

/* Takes over `body`. */
static void answer(struct http_request *request, enum http_status status, struct text body)
{
    http_add_header(request, "Allow", "GET, HEAD");
    http_answer(request, status, "text/plain; version=0.0.4; charset=utf-8", body.data,
                body.length);
    free(body.data);
}

static void serve_monitoring(void *host, struct http_request *request)
{
    struct text body = {0};
    enum http_status status = write_page(host, request, &body);
    answer(request, status, body);
}

static void refuse_monitoring(struct http_request *request, enum http_status status)
{
    struct text body = {0};
    text_append(&body, "%s\n", http_reason_of(status));
    answer(request, status, body);
}

struct servers *servers_new(struct event_base *loop, const struct web_host *host,
                            struct error *error)
{
    const struct config *config = host->site->config;
    struct servers *servers = memory_new(sizeof *servers);
    servers->host = *host;
    bool ok = true;
    if (config->http.listen) {
        struct http_service service = {&servers->host, serve_monitoring, refuse_monitoring};
        servers->monitoring =
            http_server_new(loop, config->http.address, monitoring_limits, service, error);
        ok = servers->monitoring || error_prefix(error, "http.listen");
    }
    if (ok && config->web.listen) {
        servers->web = web_new(loop, &servers->host, config->web.address, error);
        ok = servers->web || error_prefix(error, "web.listen");
    }
    if (!ok) {
        servers_free(servers);
        return NULL;
    }
    return servers;
}

void servers_free(struct servers *servers)
{
    web_free(servers->web);
    http_server_free(servers->monitoring);
    free(servers);
}
