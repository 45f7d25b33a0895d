/* Variables and flags, laid over the file's tree so that one reader checks them all. */
#include "sections.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *config_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

const char *overlay_find_file(const struct config_flags *flags, enum config_scope scope)
{
    const char *named = flags->config ? flags->config : config_variable("SICP2MQTT_CONFIG");
    /* Whoever may not read the bridge's file can still use the built-in models. */
    int needed = scope == CONFIG_MODELS ? R_OK : F_OK;
    return named || flags->port || access(CONFIG_DEFAULT_PATH, needed) != 0 ? named
                                                                            : CONFIG_DEFAULT_PATH;
}

/* The flag's value, or else the variable's, or NULL. */
static const struct node *given(struct reader *reader, const char *flag_value, const char *flag,
                                const char *name)
{
    const char *value = flag_value ? flag_value : config_variable(name);
    const char *origin = arena_copy_string(reader->scratch, flag_value ? flag : name);
    return value ? node_new_text(reader->scratch, value, origin) : NULL;
}

/* The file is where people look, so say what beats it. The value is left out: it may be secret. */
static void note_override(struct reader *reader, const struct node *value, const struct node *map,
                          const char *key)
{
    const struct node *old = node_get(map, key);
    if (value && old && old->line && strcmp(old->text, value->text) != 0) {
        fields_note(reader, LOG_INFO, value, "overrides %s at %s", key, node_place(old).text);
    }
}

/* `map`, with `value` under `key` unless that is NULL. */
static const struct node *lay(struct reader *reader, const struct node *map, const char *key,
                              const struct node *value)
{
    note_override(reader, value, map, key);
    return value ? node_with(reader->scratch, map, key, value) : map;
}

static const struct node *variable_of(struct reader *reader, const char *section, const char *key)
{
    char name[64];
    text_format(name, sizeof name, "SICP2MQTT_%s_%s", section, key);
    for (char *at = name; *at; at++) {
        *at = (char)toupper((unsigned char)*at);
    }
    return given(reader, NULL, NULL, name);
}

static const struct node *lay_section(struct reader *reader, const struct node *root,
                                      const char *section, const struct field *fields)
{
    const struct node *keys = node_get(root, section);
    for (; fields->key; fields++) {
        keys = lay(reader, keys, fields->key, variable_of(reader, section, fields->key));
    }
    return keys ? node_with(reader->scratch, root, section, keys) : root;
}

/* Either variable replaces the file's password, whichever way the file gives it. */
static const struct node *drop_other_password(struct reader *reader, const struct node *mqtt,
                                              const char *key, const char *other)
{
    const struct node *value = variable_of(reader, "mqtt", key);
    if (!value || !node_get(mqtt, other)) {
        return mqtt;
    }
    note_override(reader, value, mqtt, other);
    return node_with(reader->scratch, mqtt, other,
                     node_new(reader->scratch, NODE_NULL, value->origin));
}

static const struct node *lay_mqtt(struct reader *reader, const struct node *root,
                                   const struct config_flags *flags)
{
    const struct node *url = given(reader, flags->broker, "--broker", "SICP2MQTT_MQTT_URL");
    const struct node *mqtt = node_get(root, "mqtt");
    mqtt = drop_other_password(reader, mqtt, "password", "password_file");
    mqtt = drop_other_password(reader, mqtt, "password_file", "password");
    for (const struct field *field = mqtt_fields; field->key; field++) {
        bool is_url = strcmp(field->key, "url") == 0;
        mqtt =
            lay(reader, mqtt, field->key, is_url ? url : variable_of(reader, "mqtt", field->key));
    }
    return mqtt ? node_with(reader->scratch, root, "mqtt", mqtt) : root;
}

/* For a Service called sicp2mqtt, Kubernetes sets SICP2MQTT_PORT to that Service's address. */
static bool is_from_kubernetes(const struct node *port)
{
    const char *host = config_variable("SICP2MQTT_SERVICE_HOST");
    return port && host && strstr(port->text, host);
}

static const struct node *lay_chain(struct reader *reader, const struct node *root,
                                    const struct config_flags *flags)
{
    static const char kubernetes[] = "this is the address of the Kubernetes Service sicp2mqtt, and "
                                     "no serial server; set enableServiceLinks: false on the pod";
    const struct node *port = given(reader, flags->port, "--port", "SICP2MQTT_PORT");
    const struct node *model = given(reader, flags->model, "--model", "SICP2MQTT_MODEL");
    reader->ids = given(reader, flags->ids, "--ids", "SICP2MQTT_IDS");
    const struct node *culprit = port ? port : model;
    culprit = culprit ? culprit : reader->ids;

    const struct node *chains = node_get(root, "chains");
    chains = chains ? fields_as_list(reader, chains) : NULL;
    const struct node *chain = chains && chains->first ? chains->first->value : NULL;
    if (!culprit || (!chain && !port)) {
        return root;
    }
    if (chain && chains->count > 1) {
        node_fail(culprit, reader->error, "this is for a single chain, but the file has %zu; %s",
                  chains->count, is_from_kubernetes(port) ? kubernetes : "set it there");
        return NULL;
    }
    chain = lay(reader, lay(reader, chain, "port", port), "model", model);
    note_override(reader, reader->ids, chain, "displays");
    if (is_from_kubernetes(port)) {
        fields_note(reader, LOG_WARNING, port, "%s", kubernetes);
    }
    return node_with(reader->scratch, root, "chains", chain);
}

const struct node *overlay_apply(struct reader *reader, const struct node *root,
                                 const struct config_flags *flags, enum config_scope scope)
{
    root = lay_section(reader, root, "http", http_fields);
    if (scope != CONFIG_WHOLE) {
        return root;
    }
    root = lay_section(reader, root, "homeassistant", homeassistant_fields);
    return lay_chain(reader, lay_mqtt(reader, root, flags), flags);
}
