#include "mqtt/session.h"

#include "id_collision.h"
#include "publisher.h"
#include "readback.h"
#include "site/restore.h"
#include "site/topic.h"
#include "site/verb.h"

#include <stdlib.h>
#include <string.h>

#define OFFLINE_TIMEOUT SECONDS(1)

/* How long a move to another broker waits for results. Most commands take a tenth of this. */
#define RESULTS_TIMEOUT SECONDS(2)
#define RESULT_CHECK_PERIOD MILLISECONDS(10)

enum session_stage {
    READING_BACK, /* until one read-back from this broker is complete */
    SUBSCRIBING,  /* "online" waits, or a command that it prompts could find nobody listening */
    LIVE,
    DRAINING, /* the section mqtt has changed; results still go to where their commands were */
    MOVING,   /* "offline" has been published; once it has come back, all begins again */
    STOPPING, /* "offline" has been published, and the process ends */
    STOPPED,  /* "offline" has come back, so the will is not needed */
};

struct session {
    struct timers timers;
    struct site *site;
    struct client *client;
    struct echo_check *echo_check;
    struct publisher *publisher;
    struct retained_cache cache;
    struct readback readback;
    struct arena offer_arena;
    struct config_mqtt offer; /* see session_set_supervisor_broker() */
    struct timer *timer;
    enum session_stage stage;
    uint32_t offline_mark; /* the client's mark after "offline" */
    usec_t stage_ends_at;  /* the time limit of DRAINING, MOVING and STOPPING */
    char birth_topic[256]; /* empty without Home Assistant */
    enum config_time_platform time_platform;
};

/* The section mqtt, with Supervisor's broker filled in. The strings are borrowed. */
static struct config_mqtt effective_config(const struct session *session,
                                           const struct config *config)
{
    struct config_mqtt section = config->mqtt;
    if (section.supplied) {
        const struct config_mqtt *offer = &session->offer;
        section.broker = offer->broker;
        section.username = offer->username;
        section.password = offer->password;
        section.login_advice = offer->login_advice;
    }
    return section;
}

/* ---- From stage to stage ---- */

static void subscribe_below_base(const struct session *session, const char *rest,
                                 enum subscription_need need)
{
    char filter[256];
    text_format(filter, sizeof filter, "%s/%s", client_config(session->client)->base_topic, rest);
    client_subscribe_as(session->client, filter, need);
}

/* With `all` false, this subscribes only for the devices that are yet to be announced. */
static void subscribe_for_hass(struct session *session, bool all)
{
    if (!*session->birth_topic) {
        return;
    }
    if (all) {
        client_subscribe(session->client, session->birth_topic);
    }
    FOR_EACH_DEVICE (device, session->site) {
        if (all || !cached_is_announced(retained_cache_get(&session->cache, device))) {
            id_collision_subscribe(device, session->client);
        }
    }
}

static void subscribe(struct session *session)
{
    for (size_t i = 0; verb_filter_at(i).verb; i++) {
        struct verb_filter filter = verb_filter_at(i);
        subscribe_below_base(session, filter.text,
                             filter.verb->broker_may_deny ? SUBSCRIPTION_WANTED
                                                          : SUBSCRIPTION_NEEDED);
    }
    subscribe_below_base(session, "bridge/status", SUBSCRIPTION_NEEDED);
    subscribe_for_hass(session, true);
    session->stage = SUBSCRIBING;
}

/* Starts afresh with the broker that is configured now, if there is one. */
static void begin(struct session *session)
{
    struct config_mqtt section = effective_config(session, session->site->config);
    client_redirect(session->client, &section);
    echo_check_redirected(session->echo_check);
    publisher_redirected(session->publisher);
    retained_cache_free(&session->cache);
    session->stage = READING_BACK;
}

static void go_offline(struct session *session, enum session_stage next)
{
    publisher_go_offline(session->publisher);
    echo_check_renew_info(session->echo_check);
    client_publish(session->client, client_status_topic(session->client), topic_status(false),
                   true);
    session->offline_mark = client_mark(session->client);
    session->stage = next;
    session->stage_ends_at = timer_now(session->timer) + OFFLINE_TIMEOUT;
}

static bool may_wait(const struct session *session)
{
    return client_is_connected(session->client) &&
           timer_now(session->timer) < session->stage_ends_at;
}

/* Returns when the move must next be looked at. */
static usec_t advance_move(struct session *session)
{
    if (session->stage == DRAINING) {
        if (may_wait(session) && publisher_awaits_results(session->publisher)) {
            return timer_now(session->timer) + RESULT_CHECK_PERIOD;
        }
        go_offline(session, MOVING);
    }
    if (may_wait(session)) {
        return session->stage_ends_at;
    }
    begin(session);
    return NEVER;
}

static void publish_again(void *context)
{
    const struct session *session = context;
    if (session->stage == LIVE) {
        echo_check_publish_info(session->echo_check);
        publisher_start(session->publisher);
    }
}

static void advance(void *context)
{
    struct session *session = context;
    usec_t again_at = NEVER;
    if (session->stage == READING_BACK &&
        readback_advance(&session->readback, timer_now(session->timer), &again_at)) {
        retained_cache_stop_waiting(&session->cache);
        subscribe(session);
    } else if (session->stage == SUBSCRIBING && client_is_subscribed(session->client)) {
        session->stage = LIVE;
        restore_end(session->site);
        publish_again(session);
        echo_check_start(session->echo_check);
    } else if (session->stage == DRAINING || session->stage == MOVING) {
        again_at = advance_move(session);
    }
    timer_at(session->timer, again_at);
}

static void on_connected(void *context)
{
    struct session *session = context;
    echo_check_connected(session->echo_check);
    publisher_connected(session->publisher);
    if (session->stage == READING_BACK) {
        session->readback = (struct readback){
            .cache = &session->cache, .client = session->client, .echo_check = session->echo_check};
        client_subscribe(session->client, echo_check_topic(session->echo_check));
    } else if (session->stage <= LIVE) {
        client_subscribe(session->client, echo_check_topic(session->echo_check));
        subscribe(session);
    }
}

static void on_progressed(void *context)
{
    struct session *session = context;
    if (session->stage < LIVE) {
        advance(session);
    } else if (session->stage == STOPPING && !client_config(session->client)->echo &&
               client_has_confirmed(session->client, session->offline_mark)) {
        session->stage = STOPPED;
    }
    publisher_progressed(session->publisher);
}

static void on_overdue(void *context)
{
    const struct session *session = context;
    echo_check_send_now(session->echo_check);
}

/* ---- Messages ---- */

static void on_command(struct session *session, const char *topic, const struct mqtt_event *message)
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
                                                .now = timer_now(session->timer)});
}

static void on_retained(struct session *session, const char *topic,
                        const struct mqtt_event *message)
{
    if (retained_cache_restore(&session->cache, topic, message->payload, message->length)) {
        readback_on_retained(&session->readback, timer_now(session->timer));
        timer_within(session->timer, 0);
        publisher_resume(session->publisher);
    }
}

/* Handles what an earlier run left retained, and another bridge's discovery. */
static void on_document(struct session *session, const char *topic,
                        const struct mqtt_event *message)
{
    if (!retained_cache_has_topic(topic)) {
        id_collision_check(session->site, message);
    } else if (message->retained || session->stage == READING_BACK) {
        on_retained(session, topic, message);
    }
}

static void on_info(struct session *session, const struct mqtt_event *message)
{
    enum echo_check_result result = echo_check_on_message(session->echo_check, message);
    if (result == ECHO_CHECK_OWN_INFO) {
        readback_on_own_info(&session->readback, timer_now(session->timer));
        timer_within(session->timer, 0);
    } else if (result == ECHO_CHECK_EARLIER_RUN && !session->site->has_been_on_broker &&
               !session->cache.known_at) {
        retained_cache_restore_bridge(&session->cache, message->payload, message->length);
    } else if (result == ECHO_CHECK_GAP) {
        publish_again(session);
    }
}

static bool is_live_message(const struct mqtt_event *message, const char *word)
{
    return !message->retained && text_equals_bytes(word, message->payload, message->length);
}

static void on_status(struct session *session, const struct mqtt_event *message)
{
    if (message->retained && !session->readback.found_earlier_run) {
        readback_on_retained(&session->readback, timer_now(session->timer));
    } else if (!is_live_message(message, topic_status(false))) {
        return;
    } else if (session->stage == STOPPING) {
        session->stage = STOPPED;
    } else if (session->stage == MOVING) {
        begin(session);
    } else if (session->stage == LIVE) {
        publisher_start(session->publisher); /* an earlier connection's will has come late */
    }
}

static void on_message(void *context, const struct mqtt_event *message)
{
    struct session *session = context;
    const char *base = client_config(session->client)->base_topic;
    size_t length = strlen(base);
    bool ours = strncmp(message->topic, base, length) == 0 && message->topic[length] == '/';
    const char *topic = ours ? message->topic + length + 1 : "";
    if (strcmp(message->topic, client_status_topic(session->client)) == 0) {
        on_status(session, message);
    } else if (session->stage >= STOPPING) {
        return;
    } else if (strcmp(message->topic, echo_check_topic(session->echo_check)) == 0) {
        on_info(session, message);
    } else if (strcmp(message->topic, session->birth_topic) == 0) {
        if (is_live_message(message, "online")) {
            publisher_repeat_all(session->publisher);
        }
    } else if (command_has_topic(topic)) {
        on_command(session, topic, message);
    } else if (session->stage <= LIVE) {
        on_document(session, topic, message);
    }
}

/* ---- Another configuration ---- */

static bool same_prefix(const struct config_homeassistant *a, const struct config_homeassistant *b)
{
    return a->enabled == b->enabled && text_equals(a->discovery_prefix, b->discovery_prefix);
}

/* Returns whether Home Assistant's prefix or the platform for times has changed. */
static bool note_hass(struct session *session)
{
    const struct config_homeassistant *hass = &session->site->config->homeassistant;
    char topic[sizeof session->birth_topic] = "";
    if (hass->enabled) {
        text_format(topic, sizeof topic, "%s/status", hass->discovery_prefix);
    }
    bool changed =
        strcmp(topic, session->birth_topic) != 0 || hass->time_platform != session->time_platform;
    memcpy(session->birth_topic, topic, sizeof topic);
    session->time_platform = hass->time_platform;
    return changed;
}

static void move_if_changed(struct session *session, const struct config *config)
{
    struct config_mqtt section = effective_config(session, config);
    if (session->stage <= LIVE && !config_mqtt_equal(client_config(session->client), &section)) {
        publisher_drain(session->publisher);
        session->stage = DRAINING;
        session->stage_ends_at = timer_now(session->timer) + RESULTS_TIMEOUT;
        timer_after(session->timer, 0);
    }
}

void session_before_reload(struct session *session, const struct config *next)
{
    const struct config_homeassistant *hass = &session->site->config->homeassistant;
    if (hass->enabled && !same_prefix(hass, &next->homeassistant)) {
        publisher_withdraw_all(session->publisher);
        client_unsubscribe(session->client, session->birth_topic);
    }
    move_if_changed(session, next);
}

void session_after_reload(struct session *session)
{
    bool hass_changed = note_hass(session);
    if (session->stage == SUBSCRIBING || session->stage == LIVE) {
        subscribe_for_hass(session, hass_changed);
    }
    if (hass_changed) {
        publisher_repeat_all(session->publisher);
    }
}

void session_set_supervisor_broker(struct session *session, const struct config_mqtt *offer)
{
    arena_free(&session->offer_arena);
    session->offer =
        offer ? config_mqtt_copy(&session->offer_arena, offer) : (struct config_mqtt){0};
    move_if_changed(session, session->site->config);
}

void session_announce_again(struct session *session)
{
    publisher_repeat_all(session->publisher);
}

/* ---- Starting, stopping and health ---- */

struct session *session_open(const struct mqtt_driver *driver, struct site *site, uint64_t instance)
{
    struct session *session = memory_new(sizeof *session);
    struct timers *timers = &session->timers;
    *session =
        (struct session){.timers = {.driver = driver}, .site = site, .cache = {.site = site}};
    session->timer = timer_new(timers, advance, session);
    session->client =
        client_new(timers, (struct client_listener){session, on_connected, on_message,
                                                    on_progressed, on_overdue, publish_again});
    session->echo_check = echo_check_new(timers, site, session->client, instance);
    session->publisher = publisher_new(timers, &session->cache, session->client);
    note_hass(session);
    begin(session);
    return session;
}

void session_advance(struct session *session)
{
    timers_advance(&session->timers);
}

void session_receive(struct session *session, const struct mqtt_event *event)
{
    client_receive(session->client, event);
}

void session_stop(struct session *session)
{
    publisher_drain(session->publisher);
    for (size_t i = 0; i < session->site->config->chain_count; i++) {
        chain_port_closed(session->site->chains[i].engine);
    }
    go_offline(session, STOPPING);
    timer_at(session->timer, session->stage_ends_at);
}

bool session_is_stopping(const struct session *session)
{
    return session->stage == STOPPING && may_wait(session);
}

void session_close(struct session *session)
{
    publisher_free(session->publisher);
    free(session->echo_check);
    client_free(session->client, session->stage == STOPPED);
    retained_cache_free(&session->cache);
    arena_free(&session->offer_arena);
    arena_free(&session->timers.arena);
    free(session);
}

const char *session_broker_url(const struct session *session)
{
    return effective_config(session, session->site->config).broker.url;
}

bool session_is_healthy(const struct session *session, struct error *fault)
{
    const char *url = session_broker_url(session);
    if (url && session->stage > LIVE) {
        return error_set_coded(fault, FAULT_BROKER_CONNECTING, "still connecting to the broker %s",
                               url);
    }
    return !url || (client_is_healthy(session->client, fault) &&
                    echo_check_is_healthy(session->echo_check, fault));
}
