#include "servers.h"

#include "http.h"
#include "metrics.h"

#include <stdlib.h>
#include <string.h>

struct servers {
    struct servers_host host;
    struct http *monitoring;
};

static enum http_status write_health(const struct servers_host *host, struct text *body)
{
    struct error broker_fault;
    if (!host->broker_is_well(host->context, &broker_fault)) {
        text_append(body, "%s\n", broker_fault.text);
    }
    FOR_EACH_DEVICE (device, host->site) {
        bool is_chain = device->kind == DEVICE_CHAIN && device->chain;
        const char *fault = is_chain ? host->port_fault(host->context, device->chain) : NULL;
        if (fault) {
            text_append(body, "%s: %s\n", device->path, fault);
        }
    }
    if (body->length) {
        return HTTP_STATUS_UNAVAILABLE;
    }
    text_append(body, "ok\n");
    return HTTP_STATUS_OK;
}

static enum http_status serve_page(void *context, const char *path, struct text *body)
{
    const struct servers_host *host = context;
    if (strcmp(path, "/health") == 0) {
        return write_health(host, body);
    }
    if (strcmp(path, "/metrics") == 0) {
        struct error ignored;
        metrics_write(body, host->site, host->broker_is_well(host->context, &ignored));
        return HTTP_STATUS_OK;
    }
    text_append(body, "There are /health and /metrics.\n");
    return HTTP_STATUS_NOT_FOUND;
}

struct servers *servers_new(struct event_base *loop, const struct servers_host *host,
                            struct error *error)
{
    const struct config_http *config = &host->site->config->http;
    struct servers *servers = memory_new(sizeof *servers);
    servers->host = *host;
    if (config->listen) {
        servers->monitoring = http_new(loop, config->address, serve_page, &servers->host, error);
        if (!servers->monitoring) {
            free(servers);
            return NULL;
        }
    }
    return servers;
}

void servers_free(struct servers *servers)
{
    http_free(servers->monitoring);
    free(servers);
}
