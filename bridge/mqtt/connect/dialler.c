#include "dialler.h"

#include "connect_error.h"
#include "inbox.h"

#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_ID_PREFIX "sicp2mqtt:"

/* Of several addresses, the one with the result that is latest in this list gives the cause. */
enum dial_result {
    UNTRIED,
    UNREACHABLE,
    REFUSED,
    LOGIN_REFUSED, /* another address would say the same, and might count it against us */
    CONNECTED,
};

/* The thread of a dial owns this. */
struct dial_attempt {
    struct arena arena;
    struct config_mqtt config;
    const char *will_topic;
};

static struct {
    pthread_mutex_t lock;     /* held by the thread, which may outlast its report for a moment */
    bool failed;              /* the last dial */
    struct endpoint answered; /* the address of the last connection */
    atomic_bool cancelled;
} dialler = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* MQTT only obliges a broker to accept client IDs of up to 23 letters and digits. */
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

static enum dial_result result_of(const struct paho_outcome *outcome)
{
    if (outcome->ending == PAHO_ACCEPTED) {
        return CONNECTED;
    }
    bool login =
        outcome->connack == CONNACK_BAD_CREDENTIALS || outcome->connack == CONNACK_NOT_AUTHORIZED;
    return login ? LOGIN_REFUSED : REFUSED;
}

/* MQTT 3.1.1 has no code for a forbidden will, so test whether connecting works without one. */
static enum dial_result try_without_will(struct paho_call call, struct error *cause)
{
    struct paho_call test = call;
    struct paho_outcome outcome;
    test.will_topic = NULL;
    call_broker(test, &outcome);
    if (outcome.ending != PAHO_ACCEPTED) {
        connect_error_from_outcome(call.config, &outcome, cause);
        return result_of(&outcome);
    }
    call_broker(call, &outcome); /* or the broker may just have come up */
    connect_error_will_refused(cause);
    return result_of(&outcome);
}

static bool is_reachable(const struct endpoint *endpoint, struct error *cause)
{
    int code = probe_reach(endpoint);
    if (code) {
        connect_error_from_errno(endpoint, code, cause);
    }
    return code == 0;
}

/* A broker logs every probe, so none is made until something has failed. */
static enum dial_result try_endpoint(const struct dial_attempt *attempt,
                                     const struct endpoint *endpoint, struct error *cause)
{
    const struct config_mqtt *config = &attempt->config;
    struct paho_call call = {config, endpoint, config->client_id, attempt->will_topic};
    struct paho_outcome outcome;
    if (dialler.failed && !is_reachable(endpoint, cause)) {
        return UNREACHABLE;
    }
    call_broker(call, &outcome);
    if (outcome.ending == PAHO_ACCEPTED || dialler.cancelled ||
        connect_error_from_outcome(config, &outcome, cause)) {
        return result_of(&outcome);
    }
    if (!is_reachable(endpoint, cause)) {
        return UNREACHABLE;
    }
    connect_error_unexplained(config, &outcome, cause);
    enum probe_finding finding = probe_protocol(endpoint);
    if (outcome.ending == PAHO_UNANSWERED) {
        if (finding != PROBE_SILENT) { /* a broker that hangs is silent too */
            connect_error_from_probe(&config->broker, finding, cause);
        }
        return REFUSED;
    }
    return connect_error_from_probe(&config->broker, finding, cause)
               ? REFUSED
               : try_without_will(call, cause);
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

static bool try_all(const struct dial_attempt *attempt, struct error *cause)
{
    const struct config_mqtt *config = &attempt->config;
    struct endpoints endpoints;
    int code = probe_look_up(&config->broker.address, &endpoints);
    if (code) {
        connect_error_from_lookup(config, code, cause);
        return false;
    }
    put_answered_first(&endpoints);
    enum dial_result best = UNTRIED;
    for (size_t i = 0; i < endpoints.count && best < LOGIN_REFUSED && !dialler.cancelled; i++) {
        struct error own = {.text = ""};
        enum dial_result result = try_endpoint(attempt, &endpoints.items[i], &own);
        if (result == CONNECTED) {
            dialler.answered = endpoints.items[i];
        }
        if (result > best) {
            best = result;
            *cause = own;
        }
    }
    return best == CONNECTED;
}

static void free_attempt(struct dial_attempt *attempt)
{
    arena_free(&attempt->arena);
    free(attempt);
}

static void *dial(void *attempt)
{
    struct error cause = {.text = ""};
    pthread_mutex_lock(&dialler.lock);
    dialler.failed = !try_all(attempt, &cause);
    if (dialler.failed) {
        inbox_put(
            (struct mqtt_event){.kind = MQTT_REFUSED, .code = cause.code, .topic = cause.text});
    }
    pthread_mutex_unlock(&dialler.lock);
    free_attempt(attempt);
    return NULL;
}

void dialler_cancel(void)
{
    dialler.cancelled = true;
    paho_stop_waiting();
}

void dialler_start(const struct config_mqtt *config, const char *will_topic)
{
    struct dial_attempt *attempt = memory_new(sizeof *attempt);
    attempt->config = config_mqtt_copy(&attempt->arena, config);
    attempt->will_topic = arena_copy_string(&attempt->arena, will_topic);
    dialler.cancelled = false;

    sigset_t all;
    sigset_t before;
    pthread_t thread;
    /* Signals are the loop's. Paho's threads start from this one, and inherit that. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int code = pthread_create(&thread, NULL, dial, attempt);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (code == 0) {
        pthread_detach(thread);
    } else {
        free_attempt(attempt);
        inbox_put((struct mqtt_event){
            .kind = MQTT_REFUSED,
            .code = FAULT_BROKER_UNREACHABLE,
            .topic = "no thread can be started; raise this process's limit of tasks"});
    }
}
