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

static const char *named_file(const struct config_flags *flags)
{
    return flags->config ? flags->config : config_variable("SICP2MQTT_CONFIG");
}

const char *config_path(const struct config_flags *flags)
{
    if (named_file(flags) || flags->port) {
        return named_file(flags);
    }
    return access(CONFIG_DEFAULT_PATH, F_OK) == 0 ? CONFIG_DEFAULT_PATH : CONFIG_WRITABLE_PATH;
}

const char *overlay_find_file(const struct config_flags *flags, enum config_scope scope)
{
    const char *path = config_path(flags);
    /* Whoever may not read the bridge's file can still use the built-in models. */
    int needed = scope == CONFIG_MODELS ? R_OK : F_OK;
    return !path || named_file(flags) || access(path, needed) == 0 ? path : NULL;
}

bool overlay_starts_web(const struct config_flags *flags)
{
    const char *listen = flags->web ? flags->web : config_variable("SICP2MQTT_WEB_LISTEN");
    bool on = true;
    return listen && *listen && (!parse_boolean(listen, &on) || on);
}

const char *config_locked_by(const struct config *config, const char *key)
{
    const struct config_lock *lock = config->locks;
    while (lock && strcmp(lock->key, key) != 0) {
        lock = lock->next;
    }
    return lock ? lock->origin : NULL;
}

/* The flag's value, or else the variable's, or NULL. */
static const struct node *given(struct reader *reader, const char *flag_value, const char *flag,
                                const char *name)
{
    const char *value = flag_value ? flag_value : config_variable(name);
    const char *origin = arena_copy_string(reader->scratch, flag_value ? flag : name);
    return value ? node_new_text(reader->scratch, value, origin) : NULL;
}

static void lock(struct config *config, const char *section, const char *key, const char *origin)
{
    char name[64];
    text_format(name, sizeof name, "%s.%s", section, key);
    if (!config_locked_by(config, name)) {
        struct config_lock *added = arena_new(&config->arena, 1, sizeof *added);
        *added = (struct config_lock){config->locks, arena_copy_string(&config->arena, name),
                                      arena_copy_string(&config->arena, origin)};
        config->locks = added;
    }
}

/* The file is where people look, so say what beats it. The value is left out: it may be secret. */
static void note_override(struct reader *reader, const struct node *value, const struct node *map,
                          const char *section, const char *key)
{
    if (!value) {
        return;
    }
    lock(reader->config, section, key, value->origin);
    const struct node *old = node_get(map, key);
    if (old && old->line && strcmp(old->text, value->text) != 0) {
        fields_note(reader, LOG_INFO, value, "overrides %s at %s", key, node_place(old).text);
    }
}

/* `map`, with `value` under `key` unless that is NULL. */
static const struct node *lay(struct reader *reader, const struct node *map, const char *section,
                              const char *key, const struct node *value)
{
    note_override(reader, value, map, section, key);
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

/* Either variable replaces the file's password, whichever way the file gives it. */
static const struct node *drop_other_password(struct reader *reader, const struct node *map,
                                              const char *section, const char *key,
                                              const char *other)
{
    const struct node *value = variable_of(reader, section, key);
    note_override(reader, value, map, section, other);
    if (!value || !node_get(map, other)) {
        return map;
    }
    return node_with(reader->scratch, map, other,
                     node_new(reader->scratch, NODE_NULL, value->origin));
}

/* `flag`, which may be NULL, is for the first of `fields`. */
static const struct node *lay_section(struct reader *reader, const struct node *root,
                                      const char *section, const struct field *fields,
                                      const struct node *flag)
{
    const struct node *keys = node_get(root, section);
    if (fields == mqtt_fields || fields == web_fields) {
        keys = drop_other_password(reader, keys, section, "password", "password_file");
        keys = drop_other_password(reader, keys, section, "password_file", "password");
    }
    for (const struct field *field = fields; field->key; field++) {
        const struct node *value =
            flag && field == fields ? flag : variable_of(reader, section, field->key);
        keys = lay(reader, keys, section, field->key, value);
    }
    return keys ? node_with(reader->scratch, root, section, keys) : root;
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
    chain = lay(reader, lay(reader, chain, "chain", "port", port), "chain", "model", model);
    note_override(reader, reader->ids, chain, "chain", "displays");
    if (is_from_kubernetes(port)) {
        fields_note(reader, LOG_WARNING, port, "%s", kubernetes);
    }
    return node_with(reader->scratch, root, "chains", chain);
}

const struct node *overlay_apply(struct reader *reader, const struct node *root,
                                 const struct config_flags *flags, enum config_scope scope)
{
    root = lay_section(reader, root, "http", http_fields, NULL);
    if (scope != CONFIG_WHOLE) {
        return root;
    }
    root = lay_section(reader, root, "homeassistant", homeassistant_fields, NULL);
    root = lay_section(reader, root, "mqtt", mqtt_fields,
                       given(reader, flags->broker, "--broker", "SICP2MQTT_MQTT_URL"));
    root = lay_section(reader, root, "web", web_fields,
                       given(reader, flags->web, "--web", "SICP2MQTT_WEB_LISTEN"));
    return lay_chain(reader, root, flags);
}
