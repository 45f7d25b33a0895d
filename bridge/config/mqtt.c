/* The sections mqtt, homeassistant and http. */
#include "config/file.h"
#include "login.h"
#include "sections.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_TOPIC 128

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
static const struct scheme *take_scheme(char **url)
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

static void take_credentials(struct arena *arena, char **url, struct config_mqtt *mqtt)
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
    const struct scheme *scheme = take_scheme(&rest);
    take_credentials(arena, &rest, mqtt);
    const char *host = strsep(&rest, "/");
    const char *path = rest ? rest : "";
    if (!scheme || !parse_address(host, scheme->port, &broker->address) || !broker->address.port ||
        (*path && (!scheme->websocket || !text_is_word(path, "/-_.~%")))) {
        return false;
    }
    broker->url =
        arena_format(arena, "%s%s%s", parse_url_of(scheme->canonical, &broker->address).text,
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

/* Unlike other text, a password keeps the spaces around it. */
bool services_read_password(struct reader *reader, const struct field *field,
                            const struct node *node, void *target)
{
    const char **password = target;
    if (!fields_expect(reader, node, NODE_TEXT, field->key)) {
        return false;
    }
    *password = *node->text ? arena_copy_string(&reader->config->arena, node->text) : NULL;
    return strlen(node->text) <= LOGIN_MAX_PASSWORD ||
           node_fail(node, reader->error, "the password is longer than %d bytes",
                     LOGIN_MAX_PASSWORD);
}

bool services_read_path(struct reader *reader, const struct field *field, const struct node *node,
                        void *target)
{
    const char **path = target;
    if (!field_text(reader, field, node, target)) {
        return false;
    }
    *path = *path ? fields_resolve_path(reader, node) : NULL;
    struct stat status;
    if (*path && stat(*path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return node_fail(node, reader->error,
                         "%s %s is a folder; name the file itself. Docker makes a folder where the "
                         "file to be mounted is missing, so check its path on the host too",
                         field->key, *path);
    }
    return !*path || access(*path, R_OK) == 0 ||
           node_fail(node, reader->error,
                     "cannot read %s %s: %s; check the path, and that user "
                     "%u may read it",
                     field->key, *path, strerror(errno), geteuid());
}

/* Paho reports a file that it cannot load as no more than a failed connection. */
static bool read_pem_path(struct reader *reader, const struct field *field, const struct node *node,
                          void *target)
{
    const char **path = target;
    const char *label = strcmp(field->key, "key_file") == 0 ? "PRIVATE KEY" : "CERTIFICATE";
    struct text bytes = {0};
    bool ok = services_read_path(reader, field, node, target);
    if (ok && *path && reader->read_file(*path, &bytes, reader->error) &&
        (!strstr(bytes.data, label) || strstr(bytes.data, "ENCRYPTED"))) {
        ok = node_fail(node, reader->error,
                       "%s must be a PEM file with a %s and no passphrase; convert it with openssl",
                       *path, label);
    }
    free(bytes.data);
    return ok;
}

static bool read_topic(struct reader *reader, const struct field *field, const struct node *node,
                       void *target)
{
    const char **topic = target;
    if (!field_text(reader, field, node, target)) {
        return false;
    }
    size_t length = *topic ? strlen(*topic) : 0;
    if (!length || strpbrk(*topic, "+#") || strchr("/$", **topic) || strstr(*topic, "//")) {
        return node_fail(node, reader->error,
                         "%s takes a topic such as sicp2mqtt or site/displays: without + and #, "
                         "and not starting with / or $",
                         field->key);
    }
    *topic =
        arena_copy_bytes(&reader->config->arena, *topic, length - ((*topic)[length - 1] == '/'));
    return true;
}

#define MQTT_FIELD(member) offsetof(struct config_mqtt, member)

const struct field mqtt_fields[] = {
    {"url", read_url, .secret = true},
    {"username", field_text, .offset = MQTT_FIELD(username), .max = 1024},
    {"password", services_read_password, .offset = MQTT_FIELD(password), .secret = true},
    {"password_file", services_read_path, .offset = MQTT_FIELD(password_file), .max = 1024},
    {"base_topic", read_topic, .offset = MQTT_FIELD(base_topic), .max = MAX_TOPIC},
    {"client_id", field_text, .offset = MQTT_FIELD(client_id)},
    {"ca_file", read_pem_path, .offset = MQTT_FIELD(ca_file), .max = 1024},
    {"cert_file", read_pem_path, .offset = MQTT_FIELD(cert_file), .max = 1024},
    {"key_file", read_pem_path, .offset = MQTT_FIELD(key_file), .max = 1024},
    {0},
};

/*
 * The same in every run, so that the broker ends a dead run's session and sends its will before
 * this run says "online", and not a minute after. Some brokers lock out an ID with / or $.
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

bool services_complete_mqtt(struct reader *reader, const struct node *map)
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

const char *const config_time_platform_names[] = {"time", "text", NULL};

const struct field homeassistant_fields[] = {
    {"enabled", field_boolean, .offset = offsetof(struct config_homeassistant, enabled)},
    {"discovery_prefix", read_topic,
     .offset = offsetof(struct config_homeassistant, discovery_prefix), .max = MAX_TOPIC},
    {"time_platform", field_word, .offset = offsetof(struct config_homeassistant, time_platform),
     .words = config_time_platform_names},
    {0},
};

bool services_read_listen(struct reader *reader, const struct field *field, const struct node *node,
                          const char **listen, struct address *address)
{
    if (!field_text(reader, field, node, listen)) {
        return false;
    }
    bool on = true;
    if (*listen && parse_boolean(*listen, &on) && !on) {
        *listen = NULL;
    }
    return !*listen || (parse_address(*listen, -1, address) && address->port) ||
           node_fail(node, reader->error,
                     "listen takes an address and a port, such as %s, or off; not \"%s\"",
                     field->example, text_excerpt(*listen).text);
}

static bool read_listen(struct reader *reader, const struct field *field, const struct node *node,
                        void *target)
{
    struct config_http *http = target;
    return services_read_listen(reader, field, node, &http->listen, &http->address);
}

const struct field http_fields[] = {
    {"listen", read_listen, .example = "127.0.0.1:9464"},
    {0},
};

static const char *copy(struct arena *arena, const char *string)
{
    return string ? arena_copy_string(arena, string) : NULL;
}

struct config_mqtt config_mqtt_copy(struct arena *arena, const struct config_mqtt *mqtt)
{
    struct config_mqtt result = *mqtt;
    const char **strings[] = {&result.broker.url,    &result.username,     &result.password,
                              &result.password_file, &result.login_advice, &result.base_topic,
                              &result.client_id,     &result.ca_file,      &result.cert_file,
                              &result.key_file};
    for (size_t i = 0; i < COUNT_OF(strings); i++) {
        *strings[i] = copy(arena, *strings[i]);
    }
    return result;
}

bool config_mqtt_equal(const struct config_mqtt *a, const struct config_mqtt *b)
{
    return text_equals(a->broker.url, b->broker.url) && text_equals(a->username, b->username) &&
           text_equals(a->password, b->password) && text_equals(a->base_topic, b->base_topic) &&
           text_equals(a->client_id, b->client_id) && text_equals(a->ca_file, b->ca_file) &&
           text_equals(a->cert_file, b->cert_file) && text_equals(a->key_file, b->key_file);
}
