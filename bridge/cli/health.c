/* `health`: asks a running bridge's /health, for a container's HEALTHCHECK. */
#include "command.h"
#include "port/transport.h"

#include <poll.h>
#include <string.h>

#define PATIENCE_MS 3000

static bool await(int descriptor)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, PATIENCE_MS) > 0;
}

static void fetch(struct port *port, char *response, size_t size)
{
    static const uint8_t request[] = "GET /health HTTP/1.0\r\n\r\n";
    size_t length = 0;
    ssize_t count = port->transport->write(port, request, sizeof request - 1);
    while (count > 0 && length + 1 < size && await(port->descriptor)) {
        count = port->transport->read(port, (uint8_t *)response + length, size - 1 - length);
        length += count > 0 ? (size_t)count : 0;
    }
    response[length] = '\0';
    port->transport->close(port);
}

static enum status ask(const struct config_http *http, bool alive_will_do, struct error *error)
{
    struct port port;
    char response[2048] = "";
    int dialling = tcp_dial(&http->address);
    if (dialling >= 0 && tcp_finish(&port, dialling, http->listen, error)) {
        fetch(&port, response, sizeof response);
    }
    char *body = strstr(response, "\r\n\r\n");
    if (!body || strncmp(response, "HTTP/1.", strlen("HTTP/1.")) != 0) {
        error_set(error, "no bridge answers on %s; is it running, with the same http.listen?",
                  http->listen);
        return STATUS_FAILED;
    }
    if (alive_will_do) {
        puts("alive");
        return STATUS_DONE;
    }
    if (strncmp(response + strlen("HTTP/1.x"), " 200", 4) != 0) {
        error_set(error, "unhealthy: %s", text_trim(body));
        return STATUS_FAILED;
    }
    puts(text_trim(body));
    return STATUS_DONE;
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

const struct command health_command = {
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
