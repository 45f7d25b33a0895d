/* The section mqtt. */
#include "config/file.h"
#include "login.h"
#include "sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MQTT(member) FIELD_AT(struct config_mqtt, member)

static const struct scheme {
    const char *name;
    const char *canonical;
    int port;
    bool tls;
    bool websocket;
} schemes[] = {
    {"mqtt", "mqtt", 1883, false, false},  {"tcp", "mqtt", 1883, false, false},
    {"mqtts", "mqtts", 8883, true, false}, {"ssl", "mqtts", 8883, true, false},
    {"ws", "ws", 80, false, true},         {"wss", "wss", 443, true, true},
};

/* Moves `url` past its scheme. Returns NULL for an unknown one. */
static const struct scheme *parse_scheme(char **url)
{
    char *end = strstr(*url, "://");
    if (!end) {
        return &schemes[0];
    }
    *end = '\0';
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        if (strcasecmp(*url, schemes[i].name) == 0) {
            *url = end + strlen("://");
            return &schemes[i];
        }
    }
    return NULL;
}

static const char *percent_decode(struct arena *arena, const char *text)
{
    char *result = arena_copy_string(arena, text);
    char *end = result;
    while (*text) {
        uint8_t byte = (uint8_t)*text;
        text += byte == '%' && parse_hex_pair(text + 1, &byte) ? 3 : 1;
        *end++ = (char)byte;
    }
    *end = '\0';
    return result;
}

static void parse_credentials(struct arena *arena, char **url, struct config_mqtt *mqtt)
{
    char *at = strrchr(*url, '@');
    if (at) {
        *at = '\0';
        mqtt->username = percent_decode(arena, strsep(url, ":"));
        mqtt->password = *url ? percent_decode(arena, *url) : NULL;
        *url = at + 1;
    }
}

bool config_parse_broker(struct arena *arena, const char *url, struct config_mqtt *mqtt)
{
    struct config_broker *broker = &mqtt->broker;
    char *rest = text_trim(arena_copy_string(arena, url));
    const struct scheme *scheme = parse_scheme(&rest);
    parse_credentials(arena, &rest, mqtt);
    const char *host = strsep(&rest, "/");
    const char *path = rest ? rest : "";
    if (!scheme || !parse_address(host, scheme->port, &broker->address) || !broker->address.port ||
        (*path && (!scheme->websocket || !text_is_word(path, "/-_.~%")))) {
        return false;
    }
    broker->url =
        arena_format(arena, "%s%s%s", address_to_url(scheme->canonical, &broker->address).text,
                     *path ? "/" : "", path);
    broker->tls = scheme->tls;
    broker->websocket = scheme->websocket;
    return true;
}

/* The URL is never quoted back, because it may hold a password. */
static bool read_url(struct reader *reader, const struct field *field, const struct node *node,
                     void *target)
{
    return fields_expect(reader, node, NODE_TEXT, field->key) &&
           (config_parse_broker(&reader->config->arena, node->text, target) ||
            node_fail(node, reader->error,
                      "the broker's URL must look like mqtt://host:1883; the schemes are mqtt, "
                      "mqtts, ws and wss, and only the last two take a path"));
}

/* Paho reports a file that it cannot load as no more than a failed connection. */
static bool read_pem_path(struct reader *reader, const struct field *field, const struct node *node,
                          void *target)
{
    const char **path = target;
    const char *label = strcmp(field->key, "key_file") == 0 ? "PRIVATE KEY" : "CERTIFICATE";
    struct text bytes = {0};
    bool ok = field_read_path(reader, field, node, target);
    if (ok && *path && reader->read_file(*path, &bytes, reader->error) &&
        (!strstr(bytes.data, label) || strstr(bytes.data, "ENCRYPTED"))) {
        ok = node_fail(node, reader->error,
                       "%s must be a PEM file with a %s and no passphrase; convert it with openssl",
                       *path, label);
    }
    free(bytes.data);
    return ok;
}

const struct field mqtt_fields[] = {
    {"url", FIELD_TEXT, MQTT(broker.url), .read_struct = read_url,
     .secrecy = FIELD_SECRET_AS_WRITTEN},
    {"username", FIELD_TEXT, MQTT(username), .max = 1024},
    {"password", FIELD_TEXT, MQTT(password), .read = login_read_password, .secrecy = FIELD_SECRET,
     .alternative = "password_file"},
    {"password_file", FIELD_TEXT, MQTT(password_file), .read = field_read_path, .max = 1024,
     .alternative = "password", .on_change = FIELD_APPLIES_IN_PLACE},
    {"base_topic", FIELD_TEXT, MQTT(base_topic), .read = field_read_topic, .max = MAX_TOPIC,
     .default_text = "sicp2mqtt"},
    {"client_id", FIELD_TEXT, MQTT(client_id)},
    {"ca_file", FIELD_TEXT, MQTT(ca_file), .read = read_pem_path, .max = 1024},
    {"cert_file", FIELD_TEXT, MQTT(cert_file), .read = read_pem_path, .max = 1024},
    {"key_file", FIELD_TEXT, MQTT(key_file), .read = read_pem_path, .max = 1024},
    {"echo", FIELD_BOOLEAN, MQTT(echo), .default_number = true},
    {NULL, FIELD_TEXT, MQTT(login_advice), .on_change = FIELD_APPLIES_IN_PLACE},
    {0},
};

/*
 * The client ID is the same in every run, so that the broker ends a dead run's session and sends
 * its will before this run says "online", and not a minute after. Some brokers lock out an ID with
 * / or $.
 */
static const char *default_client_id(struct arena *arena, const char *base_topic)
{
    struct text id = {0};
    text_append(&id, "sicp2mqtt:");
    for (const char *at = base_topic; *at; at++) {
        text_append(&id, strchr("/$", *at) ? "%%%02X" : "%c", *at);
    }
    const char *result = arena_copy_string(arena, id.data);
    free(id.data);
    return result;
}

bool mqtt_section_complete(struct reader *reader, const struct node *map)
{
    struct config_mqtt *mqtt = &reader->config->mqtt;
    if (mqtt->broker.url && !mqtt->broker.tls &&
        (mqtt->ca_file || mqtt->cert_file || mqtt->key_file)) {
        return node_fail(node_get(map, "url"), reader->error,
                         "certificates are given, but this URL is not encrypted; use mqtts:// or "
                         "wss://");
    }
    if (mqtt->key_file && !mqtt->cert_file) {
        return node_fail(node_get(map, "key_file"), reader->error, "key_file needs cert_file too");
    }
    if (!mqtt->client_id) {
        mqtt->client_id = default_client_id(&reader->config->arena, mqtt->base_topic);
    }
    return login_complete(reader, map);
}
