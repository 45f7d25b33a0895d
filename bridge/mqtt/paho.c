#include "paho.h"

#include "inbox.h"
#include "loop/loop.h"
#include "site/command.h"

#include <MQTTAsync.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define KEEP_ALIVE_S 20
#define CONNECT_TIMEOUT_S 10
#define DISCONNECT_PATIENCE_NS 500000000L
#define MAX_DESCRIPTOR 1024
#define SUBSCRIPTION_DENIED 0x80

static struct {
    MQTTAsync handle;
    const struct config_mqtt *config;
    const char *will_topic;
    atomic_int socket;
    sem_t disconnected;
    bool connecting;
} paho = {.socket = -1};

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
    inbox_put((struct inbox_item){.kind = INBOX_MESSAGE,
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
    paho.socket = -1;
    inbox_put((struct inbox_item){.kind = INBOX_LOST});
}

static void on_connected(void *context, MQTTAsync_successData *data)
{
    (void)context;
    (void)data;
    inbox_put((struct inbox_item){.kind = INBOX_CONNECTED});
}

static void on_refused(void *context, MQTTAsync_failureData *data)
{
    (void)context;
    inbox_put(
        (struct inbox_item){.kind = INBOX_REFUSED, .code = data ? data->code : MQTTASYNC_FAILURE});
}

static int on_tls_error(const char *line, size_t length, void *context)
{
    (void)length;
    (void)context;
    inbox_put((struct inbox_item){.kind = INBOX_TLS_DETAIL, .topic = line});
    return 1;
}

/* Paho tells of a certificate for the wrong host nowhere but in its trace. */
static void on_trace(enum MQTTASYNC_TRACE_LEVELS level, char *line)
{
    (void)level;
    if (strstr(line, "X509_check_host for hostname")) {
        inbox_put((struct inbox_item){.kind = INBOX_TLS_DETAIL, .topic = "X509_check_host"});
    }
}

static void on_subscribe_failed(void *context, MQTTAsync_failureData *data)
{
    (void)context;
    if (data && data->code == SUBSCRIPTION_DENIED) {
        inbox_put((struct inbox_item){.kind = INBOX_DENIED});
    }
}

static void on_subscribed(void *context, MQTTAsync_successData *data)
{
    (void)context;
    (void)data;
    acknowledge_at_once();
}

static void on_unsubscribed(void *context, MQTTAsync_successData *data)
{
    (void)context;
    inbox_put((struct inbox_item){.kind = INBOX_CONFIRMED, .code = data->token});
    acknowledge_at_once();
}

static void on_disconnected(void *context, MQTTAsync_successData *data)
{
    (void)context;
    (void)data;
    sem_post(&paho.disconnected);
}

/* ---- On the loop's thread ---- */

bool paho_open(const struct config_mqtt *config, const char *will_topic, struct error *error)
{
    const struct config_broker *broker = &config->broker;
    char url[1024];
    if (broker->websocket) {
        text_format(url, sizeof url, "%s", broker->url);
    } else {
        text_format(url, sizeof url, "%s%s", broker->tls ? "ssl" : "tcp",
                    strstr(broker->url, "://"));
    }
    /* Paho would send even plain MQTT to a web proxy, and knows nothing of no_proxy. */
    unsetenv("http_proxy");
    unsetenv("https_proxy");
    paho.config = config;
    paho.will_topic = will_topic;
    sem_init(&paho.disconnected, 0, 0);
    int code =
        MQTTAsync_create(&paho.handle, url, config->client_id, MQTTCLIENT_PERSISTENCE_NONE, NULL);
    if (code != MQTTASYNC_SUCCESS) {
        return error_set(error, "cannot use the broker %s: %s", broker->url,
                         MQTTAsync_strerror(code));
    }
    MQTTAsync_setCallbacks(paho.handle, NULL, on_lost, on_message, NULL);
    MQTTAsync_setTraceCallback(on_trace);
    return true;
}

void paho_connect(void)
{
    const struct config_mqtt *config = paho.config;
    MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
    will.topicName = paho.will_topic;
    will.message = "offline";
    will.retained = 1;
    will.qos = 1;

    MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
    tls.verify = 1; /* the host name, which Paho does not check unless told to */
    tls.trustStore = config->ca_file;
    tls.keyStore = config->cert_file;
    tls.privateKey = config->key_file;
    tls.ssl_error_cb = on_tls_error;

    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    options.MQTTVersion = MQTTVERSION_3_1_1; /* or a refusal would be hidden by a retry with 3.1 */
    options.keepAliveInterval = KEEP_ALIVE_S;
    options.connectTimeout = CONNECT_TIMEOUT_S;
    /* MQTT allows no password without a username, but an empty one will do. */
    options.username = config->password && !config->username ? "" : config->username;
    options.password = config->password;
    options.will = &will;
    options.ssl = config->broker.tls ? &tls : NULL;
    options.onSuccess = on_connected;
    options.onFailure = on_refused;

    MQTTAsync_setTraceLevel(config->broker.tls ? MQTTASYNC_TRACE_PROTOCOL : MQTTASYNC_TRACE_FATAL);
    paho.connecting = true;
    int code = MQTTAsync_connect(paho.handle, &options);
    if (code != MQTTASYNC_SUCCESS) {
        inbox_put((struct inbox_item){.kind = INBOX_REFUSED, .code = code});
    }
}

/* Paho leaves Nagle's algorithm on and does not show its socket, so look for it by its peer. */
static void tune_socket(void)
{
    for (int descriptor = 0; descriptor < MAX_DESCRIPTOR; descriptor++) {
        if (loop_socket_port(descriptor, true) == paho.config->broker.address.port &&
            setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0) {
            paho.socket = descriptor;
        }
    }
}

void paho_connect_ended(bool connected)
{
    paho.connecting = false;
    MQTTAsync_setTraceLevel(MQTTASYNC_TRACE_FATAL);
    if (connected) {
        tune_socket();
    }
}

void paho_publish(const char *topic, const char *payload, bool retain)
{
    MQTTAsync_send(paho.handle, topic, (int)strlen(payload), payload, 0, retain, NULL);
}

void paho_subscribe(const char *filter)
{
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onSuccess = on_subscribed;
    options.onFailure = on_subscribe_failed;
    MQTTAsync_subscribe(paho.handle, filter, 0, &options);
}

int paho_unsubscribe(const char *filter)
{
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onSuccess = on_unsubscribed;
    int code = MQTTAsync_unsubscribe(paho.handle, filter, &options);
    return code == MQTTASYNC_SUCCESS ? options.token : -1;
}

static bool disconnect(void)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += (deadline.tv_nsec + DISCONNECT_PATIENCE_NS) / 1000000000L;
    deadline.tv_nsec = (deadline.tv_nsec + DISCONNECT_PATIENCE_NS) % 1000000000L;
    MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer;
    options.onSuccess = on_disconnected;
    return MQTTAsync_disconnect(paho.handle, &options) == MQTTASYNC_SUCCESS &&
           sem_timedwait(&paho.disconnected, &deadline) == 0;
}

static void skip_exit_handlers(int status, void *unused)
{
    (void)unused;
    fflush(NULL);
    _Exit(status);
}

/* The client is left to die with the process: destroying it takes a second of waiting. */
void paho_close(bool politely)
{
    bool at_work = politely ? !disconnect() : paho.connecting || paho.socket >= 0;
    if (at_work) {
        on_exit(skip_exit_handlers, NULL); /* OpenSSL's would free what Paho's threads still use */
    }
}
