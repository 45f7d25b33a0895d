#include "echo_check.h"

#include "site/topic.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define ECHO_PERIOD SECONDS(5)
#define ECHO_RETRY SECONDS(1)
#define ECHO_OVERDUE SECONDS(4)
#define ECHO_DEAD SECONDS(20) /* longer than for heartbeats, which name the cause better */

struct echo_check {
    const struct site *site;
    struct client *client;
    struct timer *timer;
    char topic[256];
    char instance[20]; /* tells this process from another under the same base topic */
    unsigned connections;
    int64_t changed_at;    /* the site's, as the retained info has it */
    uint64_t foreign_hash; /* the hash of the last retained info that was not ours, or 0 */

    struct echoes {
        bool started;
        int sent; /* the number of the last echo */
        int heard;
        uint32_t mark;        /* the client's mark after the last echo */
        usec_t missing_since; /* when the oldest missing echo was sent, or NEVER */
        bool reported;
    } echoes; /* of this connection */
};

/* With an `echo` of 0, this publishes the retained info. */
static void publish(const struct echo_check *check, int echo)
{
    cJSON *info = topic_bridge_info();
    cJSON_AddStringToObject(info, "instance", check->instance);
    cJSON_AddNumberToObject(info, "connections", check->connections);
    cJSON_AddNumberToObject(info, "changed", (double)check->changed_at);
    if (echo) {
        cJSON_AddNumberToObject(info, "echo", echo);
    }
    char *payload = json_finish(info);
    client_publish(check->client, check->topic, payload, !echo);
    free(payload);
}

void echo_check_publish_info(struct echo_check *check)
{
    check->changed_at = check->site->changed_at;
    publish(check, 0);
}

void echo_check_renew_info(struct echo_check *check)
{
    if (check->echoes.started && check->changed_at != check->site->changed_at) {
        echo_check_publish_info(check);
    }
}

static usec_t time_missing(const struct echo_check *check)
{
    return check->echoes.missing_since == NEVER
               ? 0
               : timer_now(check->timer) - check->echoes.missing_since;
}

bool echo_check_is_healthy(const struct echo_check *check, struct error *fault)
{
    const char *url = client_config(check->client)->broker.url;
    if (time_missing(check) >= ECHO_OVERDUE) {
        return error_set_coded(
            fault, FAULT_BROKER_NO_ECHO,
            "what the bridge publishes does not come back from the broker %s. Let "
            "this user read and write %s, as config/mosquitto.acl does. If this broker never sends "
            "a client its own messages, as ioBroker's does not, set mqtt.echo: false. Otherwise "
            "the broker is overloaded",
            url, check->topic);
    }
    return (client_config(check->client)->echo ? check->echoes.heard : check->echoes.started) ||
           error_set_coded(fault, FAULT_BROKER_READING_BACK,
                           "still reading back what the broker %s retains", url);
}

void echo_check_send_now(struct echo_check *check)
{
    struct echoes *echoes = &check->echoes;
    if (echoes->started && client_config(check->client)->echo) {
        publish(check, ++echoes->sent);
        echoes->mark = client_mark(check->client);
        echoes->missing_since = usec_min(echoes->missing_since, timer_now(check->timer));
        timer_after(check->timer, echoes->reported && !echoes->heard ? ECHO_PERIOD : ECHO_RETRY);
    }
}

static void on_timer(void *context)
{
    struct echo_check *check = context;
    struct error fault;
    if (!client_is_connected(check->client)) {
        return;
    }
    echo_check_renew_info(check);
    if (!client_config(check->client)->echo) {
        timer_after(check->timer, ECHO_PERIOD);
        return;
    }
    /* If no echo ever came back, the cause is the access list, and reconnecting cannot help. */
    if (check->echoes.heard && time_missing(check) >= ECHO_DEAD) {
        client_hang_up(check->client, FAULT_BROKER_NO_ECHO, "it has stopped passing messages on");
        return;
    }
    if (time_missing(check) >= ECHO_OVERDUE && !check->echoes.reported &&
        client_is_healthy(check->client, &fault) && !echo_check_is_healthy(check, &fault)) {
        log_write(LOG_WARNING, "%s", fault.text);
        check->echoes.reported = true;
    }
    echo_check_send_now(check);
}

static enum echo_check_result on_echo(struct echo_check *check, int number)
{
    struct echoes *echoes = &check->echoes;
    if (number <= echoes->heard || number > echoes->sent) {
        return ECHO_CHECK_NOTHING;
    }
    bool gap = number > echoes->heard + 1;
    if (echoes->reported) {
        log_write(LOG_INFO, "messages get through the broker again");
    }
    echoes->heard = number;
    echoes->missing_since = NEVER;
    echoes->reported = false;
    if (number == echoes->sent) {
        timer_after(check->timer, ECHO_PERIOD);
        client_confirm(check->client, echoes->mark);
    }
    return gap ? ECHO_CHECK_GAP : ECHO_CHECK_NOTHING;
}

/*
 * One retained info proves nothing: it is an earlier run's, perhaps restored from the broker's
 * disk. But two bridges with one client ID are never connected at once, so each can only notice
 * that the retained info keeps changing.
 */
static void on_foreign_info(struct echo_check *check, const struct mqtt_event *message)
{
    uint64_t hash = text_hash(message->payload);
    if (!message->retained || (check->foreign_hash && hash != check->foreign_hash)) {
        log_write(LOG_ERROR,
                  "another bridge uses the same base topic \"%s\" on this broker; give each "
                  "its own mqtt.base_topic (and client_id, if you set one)",
                  client_config(check->client)->base_topic);
    }
    check->foreign_hash = message->retained ? hash : check->foreign_hash;
}

static int number_in(const cJSON *info, const char *key)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(info, key);
    return cJSON_IsNumber(item) ? item->valueint : 0;
}

enum echo_check_result echo_check_on_message(struct echo_check *check,
                                             const struct mqtt_event *message)
{
    struct error ignored;
    cJSON *info = json_parse(message->payload, message->length, &ignored);
    const char *instance = json_get_string(info, "instance");
    enum echo_check_result result = ECHO_CHECK_NOTHING;
    if (instance && strcmp(instance, check->instance) != 0) {
        on_foreign_info(check, message);
        result = message->retained ? ECHO_CHECK_EARLIER_RUN : ECHO_CHECK_NOTHING;
    } else if (instance && (unsigned)number_in(info, "connections") == check->connections) {
        result = message->retained ? ECHO_CHECK_OWN_INFO : on_echo(check, number_in(info, "echo"));
    }
    cJSON_Delete(info);
    return result;
}

void echo_check_connected(struct echo_check *check)
{
    check->connections++;
    check->echoes = (struct echoes){.missing_since = NEVER};
    timer_at(check->timer, NEVER);
}

void echo_check_start(struct echo_check *check)
{
    check->echoes.started = true;
    timer_after(check->timer, 0);
}

struct echo_check *echo_check_new(struct timers *timers, const struct site *site,
                                  struct client *client, uint64_t instance)
{
    struct echo_check *check = memory_new(sizeof *check);
    *check = (struct echo_check){
        .site = site, .client = client, .timer = timer_new(timers, on_timer, check)};
    text_format(check->instance, sizeof check->instance, "%016" PRIx64, instance);
    return check;
}

void echo_check_redirected(struct echo_check *check)
{
    text_format(check->topic, sizeof check->topic, "%s/bridge/info",
                client_config(check->client)->base_topic);
    check->foreign_hash = 0;
    check->echoes = (struct echoes){.missing_since = NEVER};
}

const char *echo_check_topic(const struct echo_check *check)
{
    return check->topic;
}
