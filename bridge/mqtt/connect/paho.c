#include "paho.h"

#include "getaddrinfo_override.h"
#include "inbox.h"
#include "site/command.h"
#include "util/clock.h"

#include <MQTTAsync.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define DISCONNECT_TIMEOUT MILLISECONDS(500)
#define MAX_DESCRIPTOR 1024
#define SUBSCRIPTION_DENIED 0x80
#define OPENSSL_INIT_NO_ATEXIT 0x80000

/* Each restart of the library leaks a little, so they must not go on while it is being refused. */
#define MAX_FAILED_RESTARTS 3

static struct {
    MQTTAsync handle;
    atomic_int socket; /* our own descriptor of Paho's, or -1 */
    unsigned failed_restarts;

    pthread_mutex_t lock; /* for the rest; never held in a call to Paho */
    pthread_cond_t answered;
    bool waiting; /* for the outcome of `call`, or else of a disconnection */
    const struct paho_call *call;
    struct paho_outcome *outcome;
} paho = {.socket = -1, .lock = PTHREAD_MUTEX_INITIALIZER};

/* ---- Waiting for Paho's threads ---- */

static void expect_answer(const struct paho_call *call, struct paho_outcome *outcome)
{
    pthread_mutex_lock(&paho.lock);
    paho.waiting = true;
    paho.call = call;
    paho.outcome = outcome;
    pthread_mutex_unlock(&paho.lock);
}

/* The caller holds the lock. */
static void stop_waiting(void)
{
    paho.waiting = false;
    paho.call = NULL;
    paho.outcome = NULL;
    pthread_cond_signal(&paho.answered);
}

static void await_answer(usec_t timeout)
{
    usec_t end = clock_now() + timeout;
    struct timespec deadline = {(time_t)(end / SECONDS(1)), (long)(end % SECONDS(1)) * 1000};
    pthread_mutex_lock(&paho.lock);
    while (paho.waiting && clock_now() < end) {
        pthread_cond_timedwait(&paho.answered, &paho.lock, &deadline);
    }
    stop_waiting();
    pthread_mutex_unlock(&paho.lock);
}

void paho_stop_waiting(void)
{
    pthread_mutex_lock(&paho.lock);
    stop_waiting();
    pthread_mutex_unlock(&paho.lock);
}

/* ---- On Paho's threads ---- */

/* A broker with Nagle's algorithm on holds its next message until the last is acknowledged, which
 * the kernel would otherwise put off for 40 ms. */
static void acknowledge_at_once(void)
{
    setsockopt(paho.socket, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
}

static int on_message(void *context, char *topic, int topic_length, MQTTAsync_message *message)
{
    (void)context;
    (void)topic_length;
    size_t limit = message->retained ? PAHO_MAX_PAYLOAD : COMMAND_MAX_PAYLOAD + 1;
    size_t length = (size_t)message->payloadlen;
    inbox_put((struct mqtt_event){.kind = MQTT_MESSAGE,
                                  .retained = message->retained,
                                  .topic = topic,
                                  .payload = message->payload,
                                  .length = length < limit ? length : limit});
    acknowledge_at_once();
    MQTTAsync_freeMessage(&message);
    MQTTAsync_free(topic);
    return 1;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is Paho's */
static void on_lost(void *context, char *cause)
{
    (void)context;
    (void)cause;
    inbox_put((struct mqtt_event){.kind = MQTT_LOST});
}

/* Paho leaves Nagle's algorithm on and does not show its socket, so look for it by its peer. */
static void adopt_socket(const struct endpoint *endpoint)
{
    for (int descriptor = 0; descriptor < MAX_DESCRIPTOR && paho.socket < 0; descriptor++) {
        struct sockaddr_storage peer;
        socklen_t size = sizeof peer;
        if (getpeername(descriptor, (struct sockaddr *)&peer, &size) == 0 &&
            size == endpoint->size && memcmp(&peer, &endpoint->address, size) == 0) {
            setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
            paho.socket = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
        }
    }
}

static void on_accepted(void *context, MQTTAsync_successData *data)
{
    (void)context;
    (void)data;
    pthread_mutex_lock(&paho.lock);
    if (paho.call) {
        paho.outcome->ending = PAHO_ACCEPTED;
        if (paho.call->will_topic) {
            adopt_socket(paho.call->endpoint);
            inbox_put((struct mqtt_event){.kind = MQTT_CONNECTED}); /* ahead of any loss */
        }
        stop_waiting();
    }
    pthread_mutex_unlock(&paho.lock);
}

static void on_refused(void *context, MQTTAsync_failureData *data)
{
    (void)context;
    pthread_mutex_lock(&paho.lock);
    if (paho.call) {
        /* Paho takes even a web server's page for a CONNACK. */
        bool denied = data && data->code > CONNACK_NONE && data->code <= CONNACK_NOT_AUTHORIZED;
        paho.outcome->connack = denied ? (enum connack)data->code : CONNACK_NONE;
        paho.outcome->ending = denied ? PAHO_DENIED : PAHO_BROKEN;
        stop_waiting();
    }
    pthread_mutex_unlock(&paho.lock);
}

static void note_tls_detail(const char *line)
{
    pthread_mutex_lock(&paho.lock);
    if (paho.call) {
        char *detail = paho.outcome->tls_detail;
        size_t used = strlen(detail);
        text_format(detail + used, sizeof paho.outcome->tls_detail - used, "%s\n", line);
    }
    pthread_mutex_unlock(&paho.lock);
}

static int on_tls_error(const char *line, size_t length, void *context)
{
    (void)length;
    (void)context;
    note_tls_detail(line);
    return 1;
}

/*
 * Only Paho's trace tells of alerts, and of a certificate for the wrong host. It checks for an
 * address once the name has failed, so that check has the last word.
 */
static void on_trace(enum MQTTASYNC_TRACE_LEVELS level, char *line)
{
    static const char *const markers[] = {"SSL alert", "in SSL_CTX_", "certificate request"};
    const char *address_check = strstr(line, "X509_check_ip_asc is ");
    (void)level;
    if (address_check && !strstr(address_check, "is 1")) {
        note_tls_detail("another host");
    }
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        if (strstr(line, markers[i])) {
            note_tls_detail(strstr(line, markers[i]));
        }
    }
}

static void put_answer(enum mqtt_event_kind kind, void *mark)
{
    inbox_put((struct mqtt_event){.kind = kind, .mark = (uint32_t)(uintptr_t)mark});
    acknowledge_at_once();
}

static void on_subscribed(void *mark, MQTTAsync_successData *data)
{
    (void)data;
    put_answer(MQTT_SUBSCRIBED, mark);
}

static void on_subscribe_failed(void *mark, MQTTAsync_failureData *data)
{
    if (data && data->code == SUBSCRIPTION_DENIED) {
        put_answer(MQTT_DENIED, mark);
    }
}

static void on_unsubscribed(void *mark, MQTTAsync_successData *data)
{
    (void)data;
    put_answer(MQTT_UNSUBSCRIBED, mark);
}

static void on_disconnected(void *context, MQTTAsync_successData *data)
{
    (void)context;
    (void)data;
    paho_stop_waiting();
}

/* ---- On the dialler's thread ---- */

/*
 * A Paho client keeps what it could not send, and would send that on its next connection, so each
 * connection gets a new client. Half a WebSocket frame is even kept in the library itself, until
 * its last client is destroyed. Destroying the last client takes a second, so except for WebSocket
 * the new client is made first.
 */
static int replace_client(const struct paho_call *call)
{
    const struct config_broker *broker = &call->config->broker;
    MQTTAsync old = paho.handle;
    char url[1024];
    if (broker->websocket) {
        text_format(url, sizeof url, "%s", broker->url);
    } else {
        text_format(url, sizeof url, "%s%s", broker->tls ? "ssl" : "tcp",
                    strstr(broker->url, "://"));
    }
    if (old && broker->websocket && paho.failed_restarts < MAX_FAILED_RESTARTS) {
        paho.failed_restarts++;
        MQTTAsync_destroy(&old);
    }
    paho.handle = NULL;
    int code =
        MQTTAsync_create(&paho.handle, url, call->client_id, MQTTCLIENT_PERSISTENCE_NONE, NULL);
    if (old) {
        MQTTAsync_destroy(&old);
    }
    int socket = atomic_exchange(&paho.socket, -1);
    if (socket >= 0) {
        close(socket);
    }
    return code == MQTTASYNC_SUCCESS
               ? MQTTAsync_setCallbacks(paho.handle, NULL, on_lost, on_message, NULL)
               : code;
}

static int start_connecting(const struct paho_call *call)
{
    const struct config_mqtt *config = call->config;
    /* The will is at QoS 0 like all else, because a broker may be limited to that. */
    MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
    will.topicName = call->will_topic;
    will.message = "offline";
    will.retained = 1;

    MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
    tls.verify = 1; /* the host name, which Paho does not check unless told to */
    tls.trustStore = config->ca_file;
    tls.keyStore = config->cert_file;
    tls.privateKey = config->key_file;
    tls.ssl_error_cb = on_tls_error;

    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    options.MQTTVersion = MQTTVERSION_3_1_1; /* or a refusal would be hidden by a retry with 3.1 */
    options.keepAliveInterval = PAHO_KEEP_ALIVE_S;
    options.connectTimeout = 2 * PAHO_CONNECT_TIMEOUT_S; /* ours ends first */
    /* MQTT allows no password without a username, but an empty one will do. */
    options.username = config->password && !config->username ? "" : config->username;
    options.password = config->password;
    options.will = call->will_topic ? &will : NULL;
    options.ssl = config->broker.tls ? &tls : NULL;
    options.onSuccess = on_accepted;
    options.onFailure = on_refused;
    return MQTTAsync_connect(paho.handle, &options);
}

void paho_connect(const struct paho_call *call, struct paho_outcome *outcome)
{
    const struct config_broker *broker = &call->config->broker;
    *outcome = (struct paho_outcome){.ending = PAHO_BROKEN};
    if (replace_client(call) != MQTTASYNC_SUCCESS) {
        return;
    }
    getaddrinfo_override_set(broker->address.host, call->endpoint->text);
    MQTTAsync_setTraceLevel(broker->tls ? MQTTASYNC_TRACE_MINIMUM : MQTTASYNC_TRACE_ERROR);
    outcome->ending = PAHO_UNANSWERED;
    expect_answer(call, outcome);
    if (start_connecting(call) != MQTTASYNC_SUCCESS) {
        on_refused(NULL, NULL);
    }
    await_answer(SECONDS(PAHO_CONNECT_TIMEOUT_S));
    MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_ERROR);
    if (outcome->ending == PAHO_ACCEPTED && call->will_topic) {
        paho.failed_restarts = 0;
    } else if (outcome->ending == PAHO_ACCEPTED || outcome->ending == PAHO_UNANSWERED) {
        replace_client(call); /* nothing else ends a connection that is being made */
    }
}

/* ---- On the loop's thread ---- */

/* Paho's threads may be at work until the process ends, and OpenSSL would free what they use. */
static void keep_openssl_at_exit(void)
{
    int (*initialize)(uint64_t options, const void *settings) = NULL;
    *(void **)&initialize = dlsym(RTLD_DEFAULT, "OPENSSL_init_crypto");
    if (initialize) {
        initialize(OPENSSL_INIT_NO_ATEXIT, NULL);
    }
}

void paho_prepare(void)
{
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&paho.answered, &monotonic);
    pthread_condattr_destroy(&monotonic);
    /* Paho would send even plain MQTT to a web proxy, and knows nothing of no_proxy. */
    unsetenv("http_proxy");
    unsetenv("https_proxy");
    keep_openssl_at_exit();
    MQTTAsync_setTraceCallback(on_trace);
}

void paho_publish(const char *topic, const char *payload, bool retain)
{
    MQTTAsync_send(paho.handle, topic, (int)strlen(payload), payload, 0, retain, NULL);
}

static MQTTAsync_responseOptions answered_by(MQTTAsync_onSuccess *callback, uint32_t mark)
{
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onSuccess = callback;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): an answer may never come, so it can own nothing */
    options.context = (void *)(uintptr_t)mark;
    return options;
}

void paho_subscribe(const char *filter, uint32_t mark)
{
    MQTTAsync_responseOptions options = answered_by(on_subscribed, mark);
    options.onFailure = on_subscribe_failed;
    MQTTAsync_subscribe(paho.handle, filter, 0, &options);
}

void paho_unsubscribe(const char *filter, uint32_t mark)
{
    MQTTAsync_responseOptions options = answered_by(on_unsubscribed, mark);
    MQTTAsync_unsubscribe(paho.handle, filter, &options);
}

void paho_hang_up(void)
{
    shutdown(paho.socket, SHUT_RDWR);
}

/* The client is left to die with the process: destroying it takes a second of waiting. */
void paho_disconnect(void)
{
    MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer;
    options.onSuccess = on_disconnected;
    expect_answer(NULL, NULL);
    bool begun = MQTTAsync_disconnect(paho.handle, &options) == MQTTASYNC_SUCCESS;
    await_answer(begun ? DISCONNECT_TIMEOUT : 0);
}
