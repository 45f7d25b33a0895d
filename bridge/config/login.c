/*
 * Any text may be a password, so none is refused or tidied for its looks. What looks like a
 * mistake, such as quotes in a variable, is only mentioned once the broker has refused the login.
 */
#include "login.h"

#include "config/file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PASSWORD 4096

bool login_read_password(struct reader *reader, const struct field *field, const struct node *node,
                         void *target)
{
    const char **password = target;
    if (!fields_expect(reader, node, NODE_TEXT, field->key)) {
        return false;
    }
    *password = *node->text ? arena_copy_string(&reader->config->arena, node->text) : NULL;
    return strlen(node->text) <= MAX_PASSWORD ||
           node_fail(node, reader->error, "the password is longer than %d bytes", MAX_PASSWORD);
}

bool login_load_password(struct reader *reader, const struct node *section, const char *path,
                         const char **password)
{
    const struct node *place = node_get(section, "password_file");
    if (!path) {
        return true;
    }
    if (*password) {
        return node_fail(place, reader->error, "give either a password or password_file, not both");
    }
    struct text bytes = {0};
    bool ok = reader->read_file(path, &bytes, reader->error) || node_blame(place, reader->error);
    if (ok) {
        struct text text = file_to_utf8(bytes.data, bytes.length);
        size_t length = strcspn(text.data, "\r\n");
        *password = arena_copy_bytes(&reader->config->arena, text.data, length);
        bool one_line = length + strspn(text.data + length, "\r\n") == text.length;
        ok = (length && length <= MAX_PASSWORD && one_line) ||
             node_fail(place, reader->error, "%s must hold the password alone, on one line", path);
        free(text.data);
    }
    free(bytes.data);
    return ok;
}

/* Whether `text` is how Compose, a shell, Home Assistant or a template refers to a secret. */
static bool is_reference(const char *text)
{
    size_t length = strlen(text);
    return text_is_placeholder(text) || (*text == '$' && text_is_word(text + 1, "_()")) ||
           (*text == '{' && text[length - 1] == '}') ||
           strncmp(text, "!secret ", strlen("!secret ")) == 0 ||
           strncmp(text, "/run/secrets/", strlen("/run/secrets/")) == 0;
}

/* The rest of a sentence about a username or a password that looks like a mistake, or NULL. */
static const char *describe_mistake(const char *text, bool is_password)
{
    if (!text || !*text) {
        return NULL;
    }
    if (text_is_quoted(text)) {
        return "is in quotes, which count as part of it; leave them out";
    }
    if (isspace((unsigned char)*text) || isspace((unsigned char)text[strlen(text) - 1])) {
        return "starts or ends with a space or a line end, which counts as part of it; remove that";
    }
    if (!is_reference(text)) {
        return NULL;
    }
    return is_password
               ? "looks like a reference, but is sent as it stands; put the password itself "
                 "in the file that mqtt.password_file names, or in SICP2MQTT_MQTT_PASSWORD"
               : "looks like a reference, but is sent as it stands; write the name itself, "
                 "or set SICP2MQTT_MQTT_USERNAME";
}

/* The node that gave `key`, or else the URL, which may hold a login too. */
static const struct node *origin_of(const struct node *mqtt, const char *key)
{
    return node_get(mqtt, key) ? node_get(mqtt, key) : node_get(mqtt, "url");
}

static void write_advice(struct text *advice, const struct config_mqtt *config,
                         const struct node *mqtt)
{
    const struct node *password = origin_of(mqtt, "password");
    struct node_place user_place = node_place(origin_of(mqtt, "username"));
    struct node_place given_at = node_place(password);
    const char *password_place = config->password_file ? config->password_file : given_at.text;
    const char *user_mistake = describe_mistake(config->username, false);
    const char *password_mistake = describe_mistake(config->password, true);
    if (user_mistake) {
        text_append(advice, "The username from %s %s", user_place.text, user_mistake);
    }
    if (password_mistake) {
        text_append(advice, "%sThe password from %s %s", user_mistake ? ". " : "", password_place,
                    password_mistake);
    }
    if (!advice->length && config->username && config->password &&
        (config->password_file || !password->line)) {
        text_append(advice, "Check the username from %s and the password from %s", user_place.text,
                    password_place);
    }
}

bool login_complete(struct reader *reader, const struct node *mqtt)
{
    struct config_mqtt *config = &reader->config->mqtt;
    const struct node *file = node_get(mqtt, "password_file");
    const struct node *password = origin_of(mqtt, "password");
    if (config->password_file && config->password && password->line && !file->line) {
        fields_note(reader, LOG_INFO, file, "overrides the password in the URL at %s",
                    node_place(password).text);
        config->password = NULL;
    }
    if (!login_load_password(reader, mqtt, config->password_file, &config->password)) {
        return false;
    }
    struct text advice = {0};
    if (config->broker.url) {
        write_advice(&advice, config, mqtt);
    }
    config->login_advice =
        advice.data ? arena_copy_string(&reader->config->arena, advice.data) : NULL;
    free(advice.data);
    return true;
}
