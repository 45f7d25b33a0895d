#include "echo_check.h"

#include "site/topic.h"
#include "util/clock.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#define ECHO_PERIOD SECONDS(5)
#define ECHO_RETRY SECONDS(1)
#define ECHO_OVERDUE SECONDS(4)
#define ECHO_DEAD SECONDS(20) /* longer than for heartbeats, which name the cause better */

struct beacon {
    struct client *client;
    struct watch *timer;
    char topic[256];
    char instance[20]; /* tells this process from another under the same base topic */
    unsigned connections;
    uint64_t stranger; /* the hash of the last retained info that was not ours, or 0 */

    struct echoes {
        bool started;
        int sent; /* the number of the last */
        int heard;
        uint32_t mark;        /* of the last sent */
        usec_t missing_since; /* of the first sent since one was heard, or NEVER */
        bool reported;
    } echoes; /* of this connection */
};

/* With an `echo` of 0 it is the retained one. */
static void publish(const struct beacon *beacon, int echo)
{
    cJSON *info = topic_bridge_info();
    cJSON_AddStringToObject(info, "instance", beacon->instance);
    cJSON_AddNumberToObject(info, "connections", beacon->connections);
    if (echo) {
        cJSON_AddNumberToObject(info, "echo", echo);
    }
    char *payload = json_finish(info);
    client_publish(beacon->client, beacon->topic, payload, !echo);
    free(payload);
}

void beacon_publish_info(const struct beacon *beacon)
{
    publish(beacon, 0);
}

static usec_t time_missing(const struct beacon *beacon)
{
    return beacon->echoes.missing_since == NEVER ? 0 : clock_now() - beacon->echoes.missing_since;
}

bool beacon_is_well(const struct beacon *beacon, struct error *fault)
{
    const char *url = client_config(beacon->client)->broker.url;
    if (time_missing(beacon) >= ECHO_OVERDUE) {
        return error_set_coded(
            fault, FAULT_BROKER_NO_ECHO,
            "what the bridge publishes does not come back from the broker %s. Let "
            "this user read and write %s, as config/mosquitto.acl does; if it may, "
            "the broker is overloaded",
            url, beacon->topic);
    }
    return beacon->echoes.heard ||
           error_set_coded(fault, FAULT_BROKER_READING_BACK,
                           "still reading back what the broker %s retains", url);
}

void beacon_hurry(struct beacon *beacon)
{
    struct echoes *echoes = &beacon->echoes;
    if (echoes->started) {
        publish(beacon, ++echoes->sent);
        echoes->mark = client_mark(beacon->client);
        echoes->missing_since = usec_min(echoes->missing_since, clock_now());
        watch_after(beacon->timer, echoes->reported && !echoes->heard ? ECHO_PERIOD : ECHO_RETRY);
    }
}

static void on_timer(void *context)
{
    struct beacon *beacon = context;
    struct error fault;
    if (!client_is_connected(beacon->client)) {
        return;
    }
    /* Where none ever came back it is the access list, and a new connection would not help. */
    if (beacon->echoes.heard && time_missing(beacon) >= ECHO_DEAD) {
        client_hang_up(beacon->client, FAULT_BROKER_NO_ECHO, "it has stopped passing messages on");
        return;
    }
    if (time_missing(beacon) >= ECHO_OVERDUE && !beacon->echoes.reported &&
        client_is_well(beacon->client, &fault) && !beacon_is_well(beacon, &fault)) {
        log_write(LOG_WARNING, "%s", fault.text);
        beacon->echoes.reported = true;
    }
    beacon_hurry(beacon);
}

static enum beacon_news take_echo(struct beacon *beacon, int number)
{
    struct echoes *echoes = &beacon->echoes;
    if (number <= echoes->heard || number > echoes->sent) {
        return BEACON_NOTHING;
    }
    bool lapse = number > echoes->heard + 1;
    if (echoes->reported) {
        log_write(LOG_INFO, "messages get through the broker again");
    }
    echoes->heard = number;
    echoes->missing_since = NEVER;
    echoes->reported = false;
    if (number == echoes->sent) {
        watch_after(beacon->timer, ECHO_PERIOD);
        client_confirm(beacon->client, echoes->mark);
    }
    return lapse ? BEACON_LAPSE : BEACON_NOTHING;
}

/*
 * One retained info proves nothing: it is an earlier run's, perhaps restored from the broker's
 * disk. But twins that share a client ID are never connected at once, and only ever see those
 * change.
 */
static void take_stranger(struct beacon *beacon, const struct inbox_item *message)
{
    uint64_t hash = text_hash(message->payload);
    if (!message->retained || (beacon->stranger && hash != beacon->stranger)) {
        log_write(LOG_ERROR,
                  "another bridge uses the same base topic \"%s\" on this broker; give each "
                  "its own mqtt.base_topic (and client_id, if you set one)",
                  client_config(beacon->client)->base_topic);
    }
    beacon->stranger = message->retained ? hash : beacon->stranger;
}

static int number_in(const cJSON *info, const char *key)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(info, key);
    return cJSON_IsNumber(item) ? item->valueint : 0;
}

enum beacon_news beacon_take(struct beacon *beacon, const struct inbox_item *message)
{
    struct error ignored;
    cJSON *info = json_parse(message->payload, message->length, &ignored);
    const char *instance = json_get_string(info, "instance");
    enum beacon_news news = BEACON_NOTHING;
    if (instance && strcmp(instance, beacon->instance) != 0) {
        take_stranger(beacon, message);
    } else if (instance && (unsigned)number_in(info, "connections") == beacon->connections) {
        news = message->retained ? BEACON_RETAINED : take_echo(beacon, number_in(info, "echo"));
    }
    cJSON_Delete(info);
    return news;
}

void beacon_connected(struct beacon *beacon)
{
    beacon->connections++;
    beacon->echoes = (struct echoes){.missing_since = NEVER};
    watch_at(beacon->timer, NEVER);
}

void beacon_start(struct beacon *beacon)
{
    beacon->echoes.started = true;
    watch_after(beacon->timer, 0);
}

struct beacon *beacon_new(struct event_base *loop, struct client *client)
{
    struct beacon *beacon = memory_new(sizeof *beacon);
    uint64_t instance = 0;
    if (getrandom(&instance, sizeof instance, GRND_NONBLOCK) < 0) {
        instance = (uint64_t)clock_now();
    }
    *beacon = (struct beacon){.client = client, .timer = watch_timer(loop, on_timer, beacon)};
    text_format(beacon->instance, sizeof beacon->instance, "%016" PRIx64, instance);
    return beacon;
}

void beacon_redirected(struct beacon *beacon)
{
    text_format(beacon->topic, sizeof beacon->topic, "%s/bridge/info",
                client_config(beacon->client)->base_topic);
    beacon->stranger = 0;
    beacon->echoes = (struct echoes){.missing_since = NEVER};
}

void beacon_free(struct beacon *beacon)
{
    watch_free(&beacon->timer);
    free(beacon);
}

const char *beacon_topic(const struct beacon *beacon)
{
    return beacon->topic;
}
