#include "mqtt/session.h"

#include "publisher.h"
#include "readback.h"
#include "site/command.h"
#include "util/clock.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

struct session {
    struct site *site;
    struct client *client;
    struct publisher *publisher;
    struct mirror mirror;
    struct readback readback;
    watch_callback *commanded;
    void *context;
    bool closing;

    char birth_topic[256];
    char info_topic[256];
    uint64_t instance; /* tells this process from another under the same base topic */
    unsigned connections;
    uint64_t predecessor; /* the hash of the info that was there before ours */
};

static void subscribe_to_commands(const struct session *session)
{
    static const char *const filters[] = {"+/+/set/#", "+/+/get", "+/+/forget", "+/scan",
                                          "+/forget"};
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        char filter[256];
        text_format(filter, sizeof filter, "%s/%s", session->site->config->mqtt.base_topic,
                    filters[i]);
        client_subscribe(session->client, filter);
    }
}

static void go_live(struct session *session)
{
    subscribe_to_commands(session);
    if (session->site->config->homeassistant.enabled) {
        client_subscribe(session->client, session->birth_topic);
    }
    client_subscribe(session->client, client_status_topic(session->client));
    client_subscribe(session->client, session->info_topic);

    cJSON *info = cJSON_CreateObject();
    cJSON_AddStringToObject(info, "version", SICP2MQTT_VERSION);
    json_add_format(info, "instance", "%016" PRIx64, session->instance);
    cJSON_AddNumberToObject(info, "connections", ++session->connections);
    char *payload = json_finish(info);
    client_publish(session->client, session->info_topic, payload, true);
    free(payload);
    publisher_start(session->publisher);
}

static void on_progressed(void *context)
{
    struct session *session = context;
    if (!session->closing && !session->readback.done && client_is_in_step(session->client)) {
        readback_advance(&session->readback, &session->mirror, session->client);
        if (session->readback.done) {
            go_live(session);
        }
    }
    publisher_resume(session->publisher);
}

static void on_connected(void *context)
{
    struct session *session = context;
    if (session->readback.done) {
        go_live(session);
    } else {
        session->readback = (struct readback){0};
        on_progressed(session);
    }
}

static void check_for_twin(struct session *session, const struct inbox_item *message)
{
    char instance[20];
    text_format(instance, sizeof instance, "%016" PRIx64, session->instance);
    if (message->retained && session->connections == 1) {
        session->predecessor = text_hash(message->payload);
    } else if (message->length && !strstr(message->payload, instance) &&
               text_hash(message->payload) != session->predecessor) {
        log_write(LOG_ERROR,
                  "another bridge uses the same base topic \"%s\" on this broker; give each "
                  "its own mqtt.base_topic (and client_id, if you set one)",
                  session->site->config->mqtt.base_topic);
    }
}

static void take_command(struct session *session, const char *topic,
                         const struct inbox_item *message)
{
    if (message->retained) {
        log_write(LOG_WARNING,
                  "ignoring the retained command on %s; clear it with an empty retained "
                  "message: mosquitto_pub -r -n -t '%s'",
                  message->topic, message->topic);
        return;
    }
    publisher_execute(session->publisher,
                      &(struct command_message){.topic = topic,
                                                .payload = message->payload,
                                                .length = message->length,
                                                .overloaded = message->overloaded,
                                                .now = clock_now(),
                                                .time_of_day = clock_time_of_day()});
    session->commanded(session->context);
}

static void on_message(void *context, const struct inbox_item *message)
{
    struct session *session = context;
    const char *base = session->site->config->mqtt.base_topic;
    size_t length = strlen(base);
    bool ours = strncmp(message->topic, base, length) == 0 && message->topic[length] == '/';
    const char *topic = ours ? message->topic + length + 1 : "";
    if (session->closing) {
        return;
    }
    if (!session->readback.done) {
        mirror_recall(&session->mirror, topic, message->payload, message->length);
    } else if (strcmp(message->topic, session->birth_topic) == 0) {
        if (!message->retained && text_equals_bytes("online", message->payload, message->length)) {
            publisher_repeat_all(session->publisher);
        }
    } else if (strcmp(message->topic, session->info_topic) == 0) {
        check_for_twin(session, message);
    } else if (strcmp(message->topic, client_status_topic(session->client)) == 0) {
        /* The will of a dead run can come late, if it had another client ID. */
        if (!message->retained && text_equals_bytes("offline", message->payload, message->length)) {
            publisher_start(session->publisher);
        }
    } else if (command_has_topic(topic)) {
        take_command(session, topic, message);
    }
}

struct session *session_new(struct event_base *loop, struct site *site, watch_callback *commanded,
                            void *context, struct error *error)
{
    const struct config *config = site->config;
    struct session *session = memory_new(sizeof *session);
    *session = (struct session){
        .site = site, .mirror = {.site = site}, .commanded = commanded, .context = context};
    session->client = client_new(
        loop, &config->mqtt,
        (struct client_listener){session, on_connected, on_message, on_progressed}, error);
    if (!session->client) {
        free(session);
        return NULL;
    }
    if (getrandom(&session->instance, sizeof session->instance, GRND_NONBLOCK) < 0) {
        session->instance = (uint64_t)clock_now();
    }
    text_format(session->birth_topic, sizeof session->birth_topic, "%s/status",
                config->homeassistant.discovery_prefix);
    text_format(session->info_topic, sizeof session->info_topic, "%s/bridge/info",
                config->mqtt.base_topic);
    session->publisher = publisher_new(loop, &session->mirror, session->client);
    return session;
}

void session_free(struct session *session)
{
    session->closing = true;
    publisher_say_farewell(session->publisher);
    client_free(session->client);
    publisher_free(session->publisher);
    mirror_free(&session->mirror);
    free(session);
}

const char *session_fault(const struct session *session)
{
    return client_fault(session->client);
}
