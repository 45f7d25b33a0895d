#include "mqtt/session.h"

#include "namesake.h"
#include "publisher.h"
#include "readback.h"
#include "util/clock.h"

#include <stdlib.h>
#include <string.h>

#define FAREWELL_PATIENCE SECONDS(1)

enum stage {
    RECALLING,   /* until it has been completed once, on whichever connection */
    SUBSCRIBING, /* "online" waits, or a command that it prompts could find nobody listening */
    LIVE,
    LEAVING, /* "offline" has been published */
    LEFT,    /* and has come back, so the will is not needed */
};

struct session {
    struct event_base *loop;
    struct site *site;
    struct client *client;
    struct beacon *beacon;
    struct publisher *publisher;
    struct mirror mirror;
    struct readback readback;
    struct watch *timer;
    watch_callback *commanded;
    void *context;
    enum stage stage;
    char birth_topic[256];
};

/* ---- From stage to stage ---- */

static void subscribe(struct session *session)
{
    static const char *const filters[] = {"+/+/set/#", "+/+/get",  "+/+/forget",
                                          "+/scan",    "+/forget", "bridge/status"};
    const struct config *config = session->site->config;
    for (size_t i = 0; i < COUNT_OF(filters); i++) {
        char filter[256];
        text_format(filter, sizeof filter, "%s/%s", config->mqtt.base_topic, filters[i]);
        client_subscribe(session->client, filter);
    }
    if (config->homeassistant.enabled) {
        client_subscribe(session->client, session->birth_topic);
        namesake_subscribe(session->site, session->client);
    }
    session->stage = SUBSCRIBING;
}

static void publish_again(void *context)
{
    const struct session *session = context;
    if (session->stage == LIVE) {
        beacon_publish_info(session->beacon);
        publisher_start(session->publisher);
    }
}

static void advance(void *context)
{
    struct session *session = context;
    usec_t again_at = NEVER;
    if (session->stage == RECALLING &&
        readback_advance(&session->readback, clock_now(), &again_at)) {
        mirror_stop_waiting(&session->mirror);
        subscribe(session);
    } else if (session->stage == SUBSCRIBING && client_is_subscribed(session->client)) {
        session->stage = LIVE;
        publish_again(session);
        beacon_start(session->beacon);
    }
    watch_at(session->timer, again_at);
}

static void on_connected(void *context)
{
    struct session *session = context;
    beacon_connected(session->beacon);
    if (session->stage == RECALLING) {
        session->readback = (struct readback){
            .mirror = &session->mirror, .client = session->client, .beacon = session->beacon};
        beacon_publish_info(session->beacon);
    } else if (session->stage < LEAVING) {
        client_subscribe(session->client, beacon_topic(session->beacon));
        subscribe(session);
    }
}

static void on_progressed(void *context)
{
    struct session *session = context;
    if (session->stage < LIVE) {
        advance(session);
    }
    publisher_resume(session->publisher);
}

static void on_overdue(void *context)
{
    const struct session *session = context;
    beacon_hurry(session->beacon);
}

/* ---- Messages ---- */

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

static void take_retained(struct session *session, const char *topic,
                          const struct inbox_item *message)
{
    if (mirror_recall(&session->mirror, topic, message->payload, message->length)) {
        readback_note_news(&session->readback, clock_now());
        watch_within(session->timer, 0);
        publisher_resume(session->publisher);
    }
}

static void take_info(struct session *session, const struct inbox_item *message)
{
    enum beacon_news news = beacon_take(session->beacon, message);
    if (news == BEACON_RETAINED) {
        readback_note_own_info(&session->readback, clock_now());
        watch_within(session->timer, 0);
    } else if (news == BEACON_LAPSE) {
        publish_again(session);
    }
}

static bool just_said(const struct inbox_item *message, const char *word)
{
    return !message->retained && text_equals_bytes(word, message->payload, message->length);
}

static void take_status(struct session *session, const struct inbox_item *message)
{
    if (message->retained && !session->readback.found_trace) {
        readback_note_news(&session->readback, clock_now());
    } else if (just_said(message, "offline") && session->stage == LEAVING) {
        session->stage = LEFT;
    } else if (just_said(message, "offline") && session->stage == LIVE) {
        publisher_start(session->publisher); /* an earlier connection's will has come late */
    }
}

static void on_message(void *context, const struct inbox_item *message)
{
    struct session *session = context;
    const char *base = session->site->config->mqtt.base_topic;
    size_t length = strlen(base);
    bool ours = strncmp(message->topic, base, length) == 0 && message->topic[length] == '/';
    const char *topic = ours ? message->topic + length + 1 : "";
    if (strcmp(message->topic, client_status_topic(session->client)) == 0) {
        take_status(session, message);
    } else if (session->stage >= LEAVING) {
        return;
    } else if (strcmp(message->topic, beacon_topic(session->beacon)) == 0) {
        take_info(session, message);
    } else if (strcmp(message->topic, session->birth_topic) == 0) {
        if (just_said(message, "online")) {
            publisher_repeat_all(session->publisher);
        }
    } else if (command_has_topic(topic)) {
        take_command(session, topic, message);
    } else if (!mirror_has_topic(topic)) {
        namesake_check(session->site, message);
    } else if (message->retained || session->stage == RECALLING) {
        take_retained(session, topic, message);
    }
}

/* ---- The whole ---- */

struct session *session_new(struct event_base *loop, struct site *site, watch_callback *commanded,
                            void *context)
{
    const struct config *config = site->config;
    struct session *session = memory_new(sizeof *session);
    *session = (struct session){.loop = loop,
                                .site = site,
                                .mirror = {.site = site},
                                .timer = watch_timer(loop, advance, session),
                                .commanded = commanded,
                                .context = context};
    session->client =
        client_new(loop, &config->mqtt,
                   (struct client_listener){session, on_connected, on_message, on_progressed,
                                            on_overdue, publish_again});
    session->beacon = beacon_new(loop, &config->mqtt, session->client);
    session->publisher = publisher_new(loop, &session->mirror, session->client);
    text_format(session->birth_topic, sizeof session->birth_topic, "%s/status",
                config->homeassistant.discovery_prefix);
    return session;
}

static void say_farewell(struct session *session)
{
    usec_t end = clock_now() + FAREWELL_PATIENCE;
    session->stage = LEAVING;
    publisher_say_farewell(session->publisher);
    client_publish(session->client, client_status_topic(session->client), "offline", true);
    while (session->stage == LEAVING && client_is_connected(session->client) && clock_now() < end) {
        watch_at(session->timer, end);
        event_base_loop(session->loop, EVLOOP_ONCE);
    }
}

void session_free(struct session *session)
{
    say_farewell(session);
    client_free(session->client, session->stage == LEFT);
    beacon_free(session->beacon);
    publisher_free(session->publisher);
    mirror_free(&session->mirror);
    watch_free(&session->timer);
    free(session);
}

bool session_is_well(const struct session *session, struct error *fault)
{
    return client_is_well(session->client, fault) && beacon_is_well(session->beacon, fault);
}
