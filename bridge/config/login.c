/*
 * Any text may be a password, so none is refused or tidied for its looks. What looks like a slip
 * is only told once the broker has turned the login down.
 */
#include "login.h"

#include "config/file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool login_load_password(struct reader *reader, const struct node *place, const char *path,
                         const char **password)
{
    struct text bytes = {0};
    bool ok = reader->read_file(path, &bytes, reader->error) || node_blame(place, reader->error);
    if (ok) {
        struct text text = file_to_utf8(bytes.data, bytes.length);
        size_t length = strcspn(text.data, "\r\n");
        *password = arena_copy_bytes(&reader->config->arena, text.data, length);
        bool one_line = length + strspn(text.data + length, "\r\n") == text.length;
        ok = (length && length <= LOGIN_MAX_PASSWORD && one_line) ||
             node_fail(place, reader->error, "%s must hold the password alone, on one line", path);
        free(text.data);
    }
    free(bytes.data);
    return ok;
}

/* As Compose, a shell, Home Assistant or a template would write "the secret kept elsewhere". */
static bool is_reference(const char *text)
{
    size_t length = strlen(text);
    return text_is_placeholder(text) || (*text == '$' && text_is_word(text + 1, "_()")) ||
           (*text == '{' && text[length - 1] == '}') ||
           strncmp(text, "!secret ", strlen("!secret ")) == 0 ||
           strncmp(text, "/run/secrets/", strlen("/run/secrets/")) == 0;
}

/* The rest of a sentence about a username or a password that looks like a slip, or NULL. */
static const char *find_slip(const char *text, bool is_password)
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

/* The node that gave `key`, which the URL does if nothing else has. */
static const struct node *source_of(const struct node *mqtt, const char *key)
{
    return node_get(mqtt, key) ? node_get(mqtt, key) : node_get(mqtt, "url");
}

static void advise(struct text *advice, const struct config_mqtt *config, const struct node *mqtt)
{
    const struct node *password = source_of(mqtt, "password");
    struct node_place user_place = node_place(source_of(mqtt, "username"));
    struct node_place given_at = node_place(password);
    const char *password_place = config->password_file ? config->password_file : given_at.text;
    const char *user_slip = find_slip(config->username, false);
    const char *password_slip = find_slip(config->password, true);
    if (user_slip) {
        text_append(advice, "The username from %s %s", user_place.text, user_slip);
    }
    if (password_slip) {
        text_append(advice, "%sThe password from %s %s", user_slip ? ". " : "", password_place,
                    password_slip);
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
    const struct node *password = source_of(mqtt, "password");
    if (config->password_file && config->password && password->line && !file->line) {
        fields_note(reader, LOG_INFO, file, "overrides the password in the URL at %s",
                    node_place(password).text);
    } else if (config->password_file && config->password) {
        return node_fail(file, reader->error, "give either a password or password_file, not both");
    }
    if (config->password_file &&
        !login_load_password(reader, file, config->password_file, &config->password)) {
        return false;
    }
    struct text advice = {0};
    if (config->broker.url) {
        advise(&advice, config, mqtt);
    }
    config->login_advice =
        advice.data ? arena_copy_string(&reader->config->arena, advice.data) : NULL;
    free(advice.data);
    return true;
}
