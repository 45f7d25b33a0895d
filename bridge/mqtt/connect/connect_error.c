#include "connect_error.h"

#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <strings.h>

void connect_error_from_lookup(const struct config_mqtt *config, int code, struct error *cause)
{
    const char *host = config->broker.address.host;
    const char *domain = strrchr(host, '.');
    const char *cure = "Check its spelling and this machine's DNS, or give the IP address";
    if (domain && strcasecmp(domain, ".local") == 0) {
        cure = "A name in .local needs mDNS, which a container does not have; give the IP address, "
               "or a name that DNS knows";
    }
    error_set_coded(cause, FAULT_BROKER_UNKNOWN_HOST, "the name %s does not resolve (%s). %s", host,
                    gai_strerror(code), cure);
}

static bool is_this_machine(const struct endpoint *endpoint)
{
    return strncmp(endpoint->text, "127.", strlen("127.")) == 0 ||
           strcmp(endpoint->text, "::1") == 0;
}

void connect_error_from_errno(const struct endpoint *endpoint, int code, struct error *cause)
{
    switch (code) {
    case ECONNREFUSED:
        error_set_coded(
            cause, FAULT_BROKER_UNREACHABLE,
            "connection refused: nothing listens on that port of %s. Check that the broker "
            "runs, and the port; %s",
            endpoint->text,
            is_this_machine(endpoint)
                ? "in a container, that address is the container itself"
                : "Mosquitto serves other machines only once it is given a listener");
        break;
    case EHOSTUNREACH:
    case ENETUNREACH:
        error_set_coded(
            cause, FAULT_BROKER_UNREACHABLE,
            "there is no route to %s. Check the address, that its machine is on, and this "
            "machine's network",
            endpoint->text);
        break;
    case ETIMEDOUT:
        error_set_coded(
            cause, FAULT_BROKER_UNREACHABLE,
            "the connection to %s timed out. Check the address, that its machine is on, and "
            "any firewall on the way",
            endpoint->text);
        break;
    default:
        error_set_coded(
            cause, FAULT_BROKER_UNREACHABLE,
            "this machine cannot connect to %s: %s. Check its network settings and firewall",
            endpoint->text, strerror(code));
    }
}

static void explain_login(const struct config_mqtt *config, struct error *cause)
{
    const char *advice =
        config->username
            ? "Check mqtt.username and mqtt.password; in YAML, put the password in 'quotes'"
            : "Set mqtt.username and mqtt.password";
    error_set_coded(cause, FAULT_BROKER_LOGIN, "not authorized: %s. %s",
                    config->username ? "wrong username or password"
                                     : "it wants a username and password",
                    config->login_advice ? config->login_advice : advice);
}

static void explain_connack(const struct config_mqtt *config, enum connack code,
                            struct error *cause)
{
    switch (code) {
    case CONNACK_BAD_VERSION:
        error_set_coded(cause, FAULT_BROKER_REFUSED,
                        "it does not speak MQTT 3.1.1 on this port; turn that on");
        break;
    case CONNACK_BAD_CLIENT_ID:
        error_set_coded(
            cause, FAULT_BROKER_REFUSED,
            "it rejects the client ID; set mqtt.client_id to one that it allows. Mosquitto "
            "also says so if its max_keepalive is below %d",
            PAHO_KEEP_ALIVE_S);
        break;
    case CONNACK_UNAVAILABLE:
        error_set_coded(cause, FAULT_BROKER_REFUSED,
                        "it says that it is not available, as when it is starting or has too many "
                        "clients; see its log");
        break;
    default:
        explain_login(config, cause);
    }
}

static const char *explain_client_certificate(const struct config_mqtt *config)
{
    return config->cert_file
               ? "it does not accept the client certificate; check that mqtt.cert_file "
                 "is signed by the CA that the broker trusts, and has not expired"
               : "it wants a client certificate; set mqtt.cert_file and mqtt.key_file";
}

/* "write" is an alert of ours about the broker, and "read" is one of the broker's about us. */
static const char *explain_tls(const struct config_mqtt *config, const char *detail)
{
    const char *client_certificate = explain_client_certificate(config);
    const char *const causes[][2] = {
        {"write:fatal:certificate expired",
         "its TLS certificate has expired. Renew it, or set this machine's clock right"},
        {"write:fatal:bad certificate",
         "its TLS certificate is not valid yet, or is faulty. Check this machine's clock"},
        {"certificate verify failed",
         "its TLS certificate is not trusted. Set mqtt.ca_file to the CA that signed it"},
        {"another host", "its TLS certificate is for another host name; put a name in mqtt.url "
                         "that the certificate lists"},
        {"SSL_CTX_use_PrivateKey_file", "the client key cannot be used; mqtt.key_file must hold "
                                        "the key of mqtt.cert_file, with no passphrase"},
        {"SSL_CTX_use_certificate", "mqtt.cert_file cannot be used; it must be a readable PEM file "
                                    "with a certificate whose key is not too weak"},
        {"SSL_CTX_load_verify",
         "mqtt.ca_file cannot be used; it must be a readable PEM file with the CA's certificate"},
        {"protocol version",
         "it shares no version of TLS with this machine; turn on TLS 1.2 or 1.3"},
        {"unsupported protocol", "its version of TLS is too old; turn on TLS 1.2 or 1.3"},
        {"read:fatal:handshake failure",
         "it ends the TLS handshake: it wants a client certificate (mqtt.cert_file and "
         "mqtt.key_file), or shares no cipher with this machine"},
        {"read:fatal:unrecognized name",
         "it does not serve this host name over TLS; put the name of its certificate in mqtt.url"},
        {"read:fatal:unknown", client_certificate}, /* "unknown CA", or "certificate required" */
        {"read:fatal:certificate", client_certificate},
        {"read:fatal:bad certificate", client_certificate},
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        if (strstr(detail, causes[i][0])) {
            return causes[i][1];
        }
    }
    return NULL;
}

bool connect_error_from_outcome(const struct config_mqtt *config,
                                const struct paho_outcome *outcome, struct error *cause)
{
    const char *tls = explain_tls(config, outcome->tls_detail);
    if (outcome->ending == PAHO_DENIED) {
        explain_connack(config, outcome->connack, cause);
    } else if (tls) {
        error_set_coded(cause, FAULT_BROKER_TLS, "%s", tls);
    }
    return outcome->ending == PAHO_DENIED || tls;
}

static const char *explain_protocol(const struct config_broker *broker, enum probe_finding finding)
{
    switch (finding) {
    case PROBE_HANGS_UP:
        return "it closes every connection at once. It may have reached its limit of clients "
               "(Mosquitto: max_connections), or be down behind a proxy or Docker; see its log";
    case PROBE_SPEAKS_FIRST:
        return "another kind of server is on this port; check the port, which for MQTT is "
               "usually 1883";
    case PROBE_TLS:
        return broker->tls ? NULL : "this port wants TLS; use mqtts://, or wss:// for WebSocket";
    case PROBE_HTTP:
        return broker->websocket && !broker->tls
                   ? NULL
                   : "this port speaks plain HTTP; use ws:// if it is the broker's WebSocket, or "
                     "else the broker's port, usually 1883";
    default:
        return NULL;
    }
}

bool connect_error_from_probe(const struct config_broker *broker, enum probe_finding finding,
                              struct error *cause)
{
    const char *text = explain_protocol(broker, finding);
    if (!text && finding == PROBE_SILENT && (broker->tls || broker->websocket)) {
        text = broker->tls ? "this port does not answer TLS; use mqtt:// if it is plain MQTT, or "
                             "else the port for TLS, usually 8883"
                           : "this port does not answer WebSocket; use mqtt:// if it is plain "
                             "MQTT, or else the port for WebSocket";
    }
    if (text) {
        bool about_tls = finding == PROBE_TLS || (finding == PROBE_SILENT && broker->tls);
        error_set_coded(cause, about_tls ? FAULT_BROKER_TLS : FAULT_BROKER_REFUSED, "%s", text);
    }
    return text != NULL;
}

void connect_error_will_refused(struct error *cause)
{
    error_set_coded(cause, FAULT_BROKER_REFUSED,
                    "it turns away a client whose will is retained. The bridge needs retained "
                    "messages; allow them (Mosquitto: retain_available true)");
}

void connect_error_unexplained(const struct config_mqtt *config, const struct paho_outcome *outcome,
                               struct error *cause)
{
    const struct config_broker *broker = &config->broker;
    if (outcome->ending == PAHO_UNANSWERED) {
        error_set_coded(
            cause, FAULT_BROKER_SILENT,
            "it takes the connection, but says nothing for %d s. It hangs or is overloaded, "
            "or this is not a broker's port",
            PAHO_CONNECT_TIMEOUT_S);
        return;
    }
    /* In TLS 1.3 the broker's alert comes after the handshake, and its reset can destroy that. */
    if (strstr(outcome->tls_detail, "certificate request")) {
        error_set_coded(cause, FAULT_BROKER_TLS, "%s", explain_client_certificate(config));
        return;
    }
    const char *guess = "whether it allows the client ID";
    if (broker->websocket) {
        guess = "the path in mqtt.url, which is usually /mqtt";
    } else if (broker->tls) {
        guess = "whether this port is for wss://";
    }
    error_set_coded(
        cause, FAULT_BROKER_REFUSED,
        "it closes the connection without a reason, as some do for a wrong password; see "
        "its log. Check mqtt.username and mqtt.password, and %s",
        guess);
}
