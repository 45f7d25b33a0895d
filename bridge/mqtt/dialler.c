#include "dialler.h"

#include "inbox.h"
#include "refusal.h"

#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#define DEFAULT_ID_PREFIX "sicp2mqtt:"

/* From the least to the most telling. */
enum verdict {
    UNTRIED,
    UNREACHABLE,
    TURNED_AWAY,
    LOCKED_OUT, /* another address would say the same, and might count it against us */
    CONNECTED,
};

static struct {
    pthread_mutex_t lock; /* held by the thread, which may outlast its report for a moment */
    struct arena arena;
    struct config_mqtt config;
    const char *will_topic;
    bool failed;              /* the last time */
    struct endpoint answered; /* the address of the last connection */
} dialler = {.lock = PTHREAD_MUTEX_INITIALIZER};

static const char *copy(const char *string)
{
    return string ? arena_copy_string(&dialler.arena, string) : NULL;
}

void dialler_prepare(const struct config_mqtt *config, const char *will_topic)
{
    dialler.config = (struct config_mqtt){.broker = config->broker,
                                          .username = copy(config->username),
                                          .password = copy(config->password),
                                          .login_advice = copy(config->login_advice),
                                          .client_id = copy(config->client_id),
                                          .ca_file = copy(config->ca_file),
                                          .cert_file = copy(config->cert_file),
                                          .key_file = copy(config->key_file)};
    dialler.config.broker.url = copy(config->broker.url);
    dialler.will_topic = copy(will_topic);
    paho_prepare();
}

/* A broker need take no client ID but one of up to 23 letters and digits. */
static void call_broker(struct paho_call call, struct paho_outcome *outcome)
{
    paho_connect(&call, outcome);
    if (outcome->ending == PAHO_DENIED && outcome->connack == CONNACK_BAD_CLIENT_ID &&
        strncmp(call.client_id, DEFAULT_ID_PREFIX, strlen(DEFAULT_ID_PREFIX)) == 0) {
        char plain[24];
        text_format(plain, sizeof plain, "sicp2mqtt%014" PRIx64,
                    text_hash(call.client_id) & UINT64_C(0xffffffffffffff));
        call.client_id = plain;
        paho_connect(&call, outcome);
    }
}

static enum verdict verdict_of(const struct paho_outcome *outcome)
{
    if (outcome->ending == PAHO_ACCEPTED) {
        return CONNECTED;
    }
    bool login =
        outcome->connack == CONNACK_BAD_CREDENTIALS || outcome->connack == CONNACK_NOT_AUTHORIZED;
    return login ? LOCKED_OUT : TURNED_AWAY;
}

/* MQTT 3.1.1 has no code for a will that is not allowed, so see whether it goes without one. */
static enum verdict blame_will(struct paho_call call, struct error *cause)
{
    struct paho_call test = call;
    struct paho_outcome outcome;
    test.will_topic = NULL;
    call_broker(test, &outcome);
    if (outcome.ending != PAHO_ACCEPTED) {
        refusal_of_outcome(call.config, &outcome, cause);
        return verdict_of(&outcome);
    }
    call_broker(call, &outcome); /* or the broker may just have come up */
    refusal_of_will(cause);
    return verdict_of(&outcome);
}

static bool is_reachable(const struct endpoint *endpoint, struct error *cause)
{
    int code = probe_reach(endpoint);
    if (code) {
        refusal_of_address(endpoint, code, cause);
    }
    return code == 0;
}

/* A broker logs every probe, so none is made until something has failed. */
static enum verdict try_endpoint(const struct endpoint *endpoint, struct error *cause)
{
    const struct config_mqtt *config = &dialler.config;
    struct paho_call call = {config, endpoint, config->client_id, dialler.will_topic};
    struct paho_outcome outcome;
    if (dialler.failed && !is_reachable(endpoint, cause)) {
        return UNREACHABLE;
    }
    call_broker(call, &outcome);
    if (outcome.ending == PAHO_ACCEPTED || refusal_of_outcome(config, &outcome, cause)) {
        return verdict_of(&outcome);
    }
    if (!is_reachable(endpoint, cause)) {
        return UNREACHABLE;
    }
    refusal_without_reason(config, &outcome, cause);
    enum probe_finding finding = probe_protocol(endpoint);
    if (outcome.ending == PAHO_UNANSWERED) {
        if (finding != PROBE_UNTOLD) { /* which is all that one that hangs can be */
            refusal_of_protocol(&config->broker, finding, cause);
        }
        return TURNED_AWAY;
    }
    return refusal_of_protocol(&config->broker, finding, cause) ? TURNED_AWAY
                                                                : blame_will(call, cause);
}

static void put_answered_first(struct endpoints *endpoints)
{
    for (size_t i = 1; i < endpoints->count; i++) {
        if (strcmp(endpoints->items[i].text, dialler.answered.text) == 0) {
            struct endpoint first = endpoints->items[0];
            endpoints->items[0] = endpoints->items[i];
            endpoints->items[i] = first;
        }
    }
}

static bool try_all(struct error *cause)
{
    struct endpoints endpoints;
    int code = probe_look_up(&dialler.config.broker.address, &endpoints);
    if (code) {
        refusal_of_name(&dialler.config, code, cause);
        return false;
    }
    put_answered_first(&endpoints);
    enum verdict best = UNTRIED;
    for (size_t i = 0; i < endpoints.count && best < LOCKED_OUT; i++) {
        struct error own = {""};
        enum verdict verdict = try_endpoint(&endpoints.items[i], &own);
        if (verdict == CONNECTED) {
            dialler.answered = endpoints.items[i];
        }
        if (verdict > best) {
            best = verdict;
            *cause = own;
        }
    }
    return best == CONNECTED;
}

static void *dial(void *unused)
{
    struct error cause = {""};
    pthread_mutex_lock(&dialler.lock);
    dialler.failed = !try_all(&cause);
    if (dialler.failed) {
        inbox_put((struct inbox_item){.kind = INBOX_REFUSED, .topic = cause.text});
    }
    pthread_mutex_unlock(&dialler.lock);
    return unused;
}

void dialler_start(void)
{
    sigset_t all;
    sigset_t before;
    pthread_t thread;
    /* Signals are the loop's. Paho's threads start from this one, and inherit that. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int code = pthread_create(&thread, NULL, dial, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (code == 0) {
        pthread_detach(thread);
    } else {
        inbox_put((struct inbox_item){
            .kind = INBOX_REFUSED,
            .topic = "no thread can be started; raise this process's limit of tasks"});
    }
}
