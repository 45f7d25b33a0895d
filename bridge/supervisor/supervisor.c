/*
 * Each round asks for the app's slug, until that is known, and then for the broker, if the bridge
 * lacks one. A broker is withdrawn only when Supervisor says that there is none. Silence withdraws
 * nothing, because Supervisor restarts for each of its updates while the broker runs on.
 */
#include "supervisor/supervisor.h"

#include "http/client.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

#define ROUND_PAUSE SECONDS(2)
#define RESPONSE_TIMEOUT SECONDS(10)

enum {
    STATUS_NOT_READY = -1, /* not of HTTP; see is_not_ready() */
    STATUS_NO_ANSWER = 0,
    STATUS_OK = 200,
    STATUS_NO_PROVIDER = 400,
    STATUS_UNAUTHORIZED = 401,
    STATUS_FORBIDDEN = 403,
};

struct supervisor {
    struct supervisor_listener listener;
    struct http_client *client;
    struct watch *timer;
    bool knows_page;
    const char *fault;
};

/* Returns NULL if the body is not JSON. The caller deletes the document. */
static cJSON *parse_body(struct http_client_response response)
{
    struct error ignored;
    return json_parse(response.body, response.length, &ignored);
}

static const cJSON *data_of(const cJSON *document)
{
    return cJSON_GetObjectItemCaseSensitive(document, "data");
}

/* ---- The broker ---- */

/* While Supervisor starts or stops, it gives every request the status that means "no broker". */
static bool is_not_ready(const cJSON *document)
{
    const char *message = json_get_string(document, "message");
    return message && strstr(message, "System is not ready");
}

static const char *fault_of(int status)
{
    switch (status) {
    case STATUS_NO_PROVIDER:
        return "Home Assistant has no MQTT broker yet; install and start the Mosquitto broker app, "
               "and the bridge connects by itself. Or enter another broker";
    case STATUS_NOT_READY:
        return "Supervisor is starting or stopping, so its broker is not known; the bridge keeps "
               "asking";
    case STATUS_NO_ANSWER:
        return "Supervisor does not answer, so its broker is not known; the bridge keeps asking. "
               "If this lasts, restart Home Assistant's machine, or enter a broker";
    case STATUS_UNAUTHORIZED:
    case STATUS_FORBIDDEN:
        return "Supervisor refuses to tell its broker; restart this app, or enter a broker";
    default:
        return "Supervisor's answer names no usable broker; restart the broker's app, or enter a "
               "broker";
    }
}

/* The offer's username and password point into `data`. */
static bool parse_offer(struct arena *arena, const cJSON *data, struct config_mqtt *offer)
{
    const char *host = json_get_string(data, "host");
    const cJSON *port = cJSON_GetObjectItemCaseSensitive(data, "port");
    bool tls = cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(data, "ssl"));
    if (!host || !text_is_word(host, "-_.:") || !cJSON_IsNumber(port)) {
        return false;
    }
    struct address address = {.port = port->valueint};
    text_format(address.host, sizeof address.host, "%s", host);
    *offer = (struct config_mqtt){
        .username = json_get_string(data, "username"),
        .password = json_get_string(data, "password"),
        .login_advice = "The login is Supervisor's, and the bridge keeps asking for a newer one; "
                        "if this lasts, restart the broker's app"};
    return config_parse_broker(arena, address_to_url(tls ? "mqtts" : "mqtt", &address).text, offer);
}

static void on_broker_response(void *context, struct http_client_response response)
{
    struct supervisor *supervisor = context;
    const struct supervisor_listener *listener = &supervisor->listener;
    struct arena arena = {0};
    struct config_mqtt offer;
    cJSON *document = parse_body(response);
    int status = is_not_ready(document) ? STATUS_NOT_READY : response.status;
    if (status == STATUS_OK && parse_offer(&arena, data_of(document), &offer)) {
        listener->on_broker(listener->context, &offer);
    } else {
        supervisor->fault = fault_of(status);
        log_write(LOG_WARNING, "%s", supervisor->fault);
        if (status == STATUS_NO_PROVIDER) {
            listener->on_broker(listener->context, NULL);
        }
    }
    arena_free(&arena);
    cJSON_Delete(document);
    watch_after(supervisor->timer, ROUND_PAUSE);
}

static void ask_for_broker(struct supervisor *supervisor)
{
    if (supervisor->listener.lacks_broker(supervisor->listener.context)) {
        http_client_get(supervisor->client, "/services/mqtt", on_broker_response);
    } else {
        watch_after(supervisor->timer, ROUND_PAUSE);
    }
}

/* ---- The page ---- */

/* The slug starts with a hash of the repository's address, so it cannot be known beforehand. */
static void on_slug_response(void *context, struct http_client_response response)
{
    struct supervisor *supervisor = context;
    cJSON *document = parse_body(response);
    const char *slug = json_get_string(data_of(document), "slug");
    if (response.status == STATUS_OK && slug && text_is_word(slug, "-_.")) {
        char url[256];
        text_format(url, sizeof url, "homeassistant://app/%s", slug);
        supervisor->knows_page = true;
        supervisor->listener.on_page_url(supervisor->listener.context, url);
    }
    cJSON_Delete(document);
    ask_for_broker(supervisor);
}

/* ---- Rounds ---- */

static void begin_round(void *context)
{
    struct supervisor *supervisor = context;
    if (supervisor->knows_page) {
        ask_for_broker(supervisor);
    } else {
        http_client_get(supervisor->client, "/addons/self/info", on_slug_response);
    }
}

struct supervisor *supervisor_new(struct event_base *loop, const struct config_supervisor *config,
                                  struct supervisor_listener listener)
{
    struct supervisor *supervisor = memory_new(sizeof *supervisor);
    *supervisor =
        (struct supervisor){.listener = listener,
                            .client = http_client_new(loop, &config->address, config->token,
                                                      RESPONSE_TIMEOUT, supervisor),
                            .timer = watch_timer(loop, begin_round, supervisor),
                            .fault = "still asking Supervisor for its broker"};
    watch_after(supervisor->timer, 0);
    return supervisor;
}

const char *supervisor_fault(const struct supervisor *supervisor)
{
    return supervisor->fault;
}

void supervisor_free(struct supervisor *supervisor)
{
    if (supervisor) {
        http_client_free(supervisor->client);
        watch_free(&supervisor->timer);
        free(supervisor);
    }
}
