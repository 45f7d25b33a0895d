#include "refusal.h"

#include <string.h>

enum connack {
    CONNACK_BAD_VERSION = 1,
    CONNACK_BAD_CLIENT_ID = 2,
    CONNACK_UNAVAILABLE = 3,
    CONNACK_BAD_CREDENTIALS = 4,
    CONNACK_NOT_AUTHORIZED = 5,
};

static const char *explain_connack(const struct config_mqtt *config, int code)
{
    switch (code) {
    case CONNACK_BAD_VERSION:
        return "it does not speak MQTT 3.1.1; turn that on";
    case CONNACK_BAD_CLIENT_ID:
        return "it rejects the client ID; set mqtt.client_id to one that it allows";
    case CONNACK_UNAVAILABLE:
        return "it says that it is not available; see its log";
    case CONNACK_BAD_CREDENTIALS:
    case CONNACK_NOT_AUTHORIZED:
        return config->username
                   ? "not authorized: wrong username or password. Check mqtt.username and "
                     "mqtt.password; in YAML, put the password in 'quotes'"
                   : "not authorized: it wants a username and password. Set mqtt.username and "
                     "mqtt.password";
    default:
        return NULL;
    }
}

static const char *explain_tls(const char *detail)
{
    static const char no_client_certificate[] =
        "it does not accept the client certificate, or wants one; check mqtt.cert_file and "
        "mqtt.key_file";
    static const char *const causes[][2] = {
        {"certificate verify failed",
         "its TLS certificate is not trusted. Set mqtt.ca_file to the CA that signed it, and check "
         "that it has not expired and that this machine's clock is right"},
        {"alert certificate", no_client_certificate},
        {"alert bad certificate", no_client_certificate},
        {"alert unknown ca", no_client_certificate},
        {"X509_check_host", "its TLS certificate is for another host name; put a name in mqtt.url "
                            "that the certificate lists"},
    };
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        if (strstr(detail, causes[i][0])) {
            return causes[i][1];
        }
    }
    return NULL;
}

void refusal_explain(const struct config_mqtt *config, int code, const char *tls_detail,
                     struct error *error)
{
    const char *cause = explain_connack(config, code);
    cause = cause ? cause : explain_tls(tls_detail);
    if (!cause) {
        cause = config->broker.tls
                    ? "no TLS connection comes about. Check that it runs, its address, that this "
                      "port is for TLS, whether it wants a client certificate, and that the key "
                      "fits that"
                    : "it does not answer. Check that it runs, its address, and whether this port "
                      "needs mqtts:// or ws://";
    }
    error_set(error, "cannot connect to the broker %s: %s", config->broker.url, cause);
}
