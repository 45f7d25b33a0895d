/* `health`: asks a running bridge's /health, for a container's HEALTHCHECK. */
#include "arguments.h"
#include "http/client.h"

#include <stdlib.h>

#define RESPONSE_TIMEOUT SECONDS(3)

struct health_report {
    int status; /* of HTTP, or 0 if nothing answered */
    char *body;
};

static void on_response(void *context, struct http_client_response response)
{
    struct health_report *report = context;
    *report = (struct health_report){response.status, memory_copy_string(response.body)};
}

/* The caller frees the report's body. */
static struct health_report fetch(const struct address *address)
{
    struct health_report report = {0};
    struct event_base *loop = loop_new();
    struct http_client *client = http_client_new(loop, address, NULL, RESPONSE_TIMEOUT, &report);
    http_client_get(client, "/health", on_response);
    event_base_dispatch(loop); /* returns when the client waits for nothing more */
    http_client_free(client);
    event_base_free(loop);
    return report;
}

static enum status ask(const struct config_http *http, bool alive_will_do, struct error *error)
{
    struct health_report report = fetch(&http->address);
    enum status status = STATUS_FAILED;
    if (!report.status) {
        error_set(error, "no bridge answers on %s; is it running, with the same http.listen?",
                  http->listen);
    } else if (alive_will_do || report.status == 200) {
        puts(alive_will_do ? "alive" : text_trim(report.body));
        status = STATUS_DONE;
    } else {
        error_set(error, "unhealthy: %s", text_trim(report.body));
    }
    free(report.body);
    return status;
}

static enum status run(const struct arguments *arguments, struct error *error)
{
    struct config *config = arguments_load_config(arguments, CONFIG_HTTP, error);
    enum status status = STATUS_BAD_INPUT;
    if (config && config->http.listen) {
        status = ask(&config->http, argument(arguments, "alive") != NULL, error);
    } else if (config) {
        error_set(error, "health asks the bridge over HTTP, which is off; set http.listen in the "
                         "configuration, or SICP2MQTT_HTTP_LISTEN, for both");
    }
    config_free(config);
    return status;
}

const struct subcommand health_command = {
    .name = "health",
    .synopsis = "[--config FILE] [--alive]",
    .summary = "Exit 0 if the running bridge has its broker and all its ports",
    .example = "--config " CONFIG_DEFAULT_PATH,
    .flags =
        (const struct flag[]){{"config", "FILE", "the configuration that gives http.listen"},
                              {"alive", NULL, "ask only whether it answers, as a watchdog should"},
                              {0}},
    .run = run,
};
