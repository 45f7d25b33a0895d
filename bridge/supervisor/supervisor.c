/*
 * A round asks for the app's slug, until that is known, and then for the broker, if one is lacking.
 * Only Supervisor's word that there is no broker takes one away. Its silence does not, because it
 * restarts for each of its updates while the broker runs on.
 */
#include "supervisor/supervisor.h"

#include "query.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

#define ROUND_PAUSE SECONDS(2)

enum {
    STATUS_NOT_READY = -1, /* not of HTTP; see status_of() */
    STATUS_NO_ANSWER = 0,
    STATUS_OK = 200,
    STATUS_NO_PROVIDER = 400,
    STATUS_UNAUTHORIZED = 401,
    STATUS_FORBIDDEN = 403,
};

struct supervisor {
    struct supervisor_listener listener;
    struct query *query;
    struct watch *timer;
    bool knows_page;
    const char *fault;
};

/* ---- The broker ---- */

/* While it starts or stops, it gives every request the status that otherwise means "no broker". */
static int status_of(struct query_answer answer)
{
    bool not_ready = answer.message && strstr(answer.message, "System is not ready");
    return not_ready ? STATUS_NOT_READY : answer.status;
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

/* The login's strings stay those of `data`. */
static bool read_offer(struct arena *arena, const cJSON *data, struct config_mqtt *offer)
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
    return config_parse_broker(arena, parse_url_of(tls ? "mqtts" : "mqtt", &address).text, offer);
}

static void on_broker_answer(void *context, struct query_answer answer)
{
    struct supervisor *supervisor = context;
    const struct supervisor_listener *listener = &supervisor->listener;
    struct arena arena = {0};
    struct config_mqtt offer;
    int status = status_of(answer);
    if (status == STATUS_OK && read_offer(&arena, answer.data, &offer)) {
        listener->on_broker(listener->context, &offer);
    } else {
        supervisor->fault = fault_of(status);
        log_write(LOG_WARNING, "%s", supervisor->fault);
        if (status == STATUS_NO_PROVIDER) {
            listener->on_broker(listener->context, NULL);
        }
    }
    arena_free(&arena);
    watch_after(supervisor->timer, ROUND_PAUSE);
}

static void ask_for_broker(struct supervisor *supervisor)
{
    if (supervisor->listener.lacks_broker(supervisor->listener.context)) {
        query_start(supervisor->query, "/services/mqtt", on_broker_answer);
    } else {
        watch_after(supervisor->timer, ROUND_PAUSE);
    }
}

/* ---- The page ---- */

/* The slug starts with a hash of the repository's address, so it cannot be known beforehand. */
static void on_slug_answer(void *context, struct query_answer answer)
{
    struct supervisor *supervisor = context;
    const char *slug = json_get_string(answer.data, "slug");
    if (answer.status == STATUS_OK && slug && text_is_word(slug, "-_.")) {
        char url[256];
        text_format(url, sizeof url, "homeassistant://app/%s", slug);
        supervisor->knows_page = true;
        supervisor->listener.on_page_url(supervisor->listener.context, url);
    }
    ask_for_broker(supervisor);
}

/* ---- The whole ---- */

static void begin_round(void *context)
{
    struct supervisor *supervisor = context;
    if (supervisor->knows_page) {
        ask_for_broker(supervisor);
    } else {
        query_start(supervisor->query, "/addons/self/info", on_slug_answer);
    }
}

struct supervisor *supervisor_new(struct event_base *loop, const struct config_supervisor *config,
                                  struct supervisor_listener listener)
{
    struct supervisor *supervisor = memory_new(sizeof *supervisor);
    *supervisor = (struct supervisor){.listener = listener,
                                      .query = query_new(loop, config, supervisor),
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
        query_free(supervisor->query);
        watch_free(&supervisor->timer);
        free(supervisor);
    }
}
