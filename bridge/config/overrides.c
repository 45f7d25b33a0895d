/* Variables and flags, laid over the file's tree so that one reader checks them all. */
#include "sections.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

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

const char *overrides_find_file(const struct config_flags *flags, enum config_scope scope)
{
    const char *path = config_path(flags);
    /* A user who may not read the bridge's file can still use the built-in models. */
    int needed = scope == CONFIG_MODELS ? R_OK : F_OK;
    return !path || named_file(flags) || access(path, needed) == 0 ? path : NULL;
}

bool overrides_starts_web(const struct config_flags *flags)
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
static const struct node *flag_or_variable(struct reader *reader, const char *flag_value,
                                           const char *flag, const char *name)
{
    const char *value = flag_value ? flag_value : config_variable(name);
    const char *origin = arena_copy_string(reader->scratch, flag_value ? flag : name);
    return value ? node_new_text(reader->scratch, value, origin) : NULL;
}

static void add_lock(struct config *config, const char *section, const char *key,
                     const char *origin)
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

/* Locks the key, and notes what overrides the file. Values may be secret, and are left out. */
static void note_override(struct reader *reader, const struct node *value, const struct node *map,
                          const char *section, const char *key)
{
    if (!value) {
        return;
    }
    add_lock(reader->config, section, key, value->origin);
    const struct node *old = node_get(map, key);
    if (old && old->line && strcmp(old->text, value->text) != 0) {
        fields_note(reader, LOG_INFO, value, "overrides %s at %s", key, node_place(old).text);
    }
}

/* Returns `map` with `value` under `key`, or unchanged if `value` is NULL. */
static const struct node *override_key(struct reader *reader, const struct node *map,
                                       const char *section, const char *key,
                                       const struct node *value)
{
    note_override(reader, value, map, section, key);
    return value ? node_with(reader->scratch, map, key, value) : map;
}

const char *overrides_variable_name(struct arena *arena, const char *section, const char *key)
{
    char *name = arena_format(arena, "SICP2MQTT_%s_%s", section, key);
    for (char *at = name; *at; at++) {
        *at = (char)toupper((unsigned char)*at);
    }
    return name;
}

static const struct node *variable_of(struct reader *reader, const char *section, const char *key)
{
    return flag_or_variable(reader, NULL, NULL,
                            overrides_variable_name(reader->scratch, section, key));
}

/* The variable of password or password_file replaces the file's password, given in either way. */
static const struct node *drop_alternative(struct reader *reader, const struct node *map,
                                           const char *section, const struct field *field)
{
    const struct node *value = variable_of(reader, section, field->key);
    note_override(reader, value, map, section, field->alternative);
    if (!value || !node_get(map, field->alternative)) {
        return map;
    }
    return node_with(reader->scratch, map, field->alternative,
                     node_new(reader->scratch, NODE_NULL, value->origin));
}

/* `flag`, which may be NULL, is the value for the first of `fields`. */
static const struct node *override_section(struct reader *reader, const struct node *root,
                                           const char *section, const struct field *fields,
                                           const struct node *flag)
{
    const struct node *keys = node_get(root, section);
    for (const struct field *field = fields; field->key; field++) {
        keys = field->alternative ? drop_alternative(reader, keys, section, field) : keys;
    }
    for (const struct field *field = fields; field->key; field++) {
        const struct node *value =
            flag && field == fields ? flag : variable_of(reader, section, field->key);
        keys = override_key(reader, keys, section, field->key, value);
    }
    return keys ? node_with(reader->scratch, root, section, keys) : root;
}

/* For a Service called sicp2mqtt, Kubernetes sets SICP2MQTT_PORT to that Service's address. */
static bool is_from_kubernetes(const struct node *port)
{
    const char *host = config_variable("SICP2MQTT_SERVICE_HOST");
    return port && host && strstr(port->text, host);
}

static const struct node *override_chain(struct reader *reader, const struct node *root,
                                         const struct config_flags *flags)
{
    static const char kubernetes[] = "this is the address of the Kubernetes Service sicp2mqtt, and "
                                     "no serial server; set enableServiceLinks: false on the pod";
    const struct node *port = flag_or_variable(reader, flags->port, "--port", "SICP2MQTT_PORT");
    const struct node *model = flag_or_variable(reader, flags->model, "--model", "SICP2MQTT_MODEL");
    reader->ids = flag_or_variable(reader, flags->ids, "--ids", "SICP2MQTT_IDS");
    const struct node *first_override = port ? port : model;
    first_override = first_override ? first_override : reader->ids;

    const struct node *chains = node_get(root, "chains");
    chains = chains ? fields_as_list(reader, chains) : NULL;
    const struct node *chain = chains && chains->first ? chains->first->value : NULL;
    if (!first_override || (!chain && !port)) {
        return root;
    }
    if (chain && chains->count > 1) {
        node_fail(first_override, reader->error,
                  "this is for a single chain, but the file has %zu; %s", chains->count,
                  is_from_kubernetes(port) ? kubernetes : "set it there");
        return NULL;
    }
    chain = override_key(reader, chain, "chain", "port", port);
    chain = override_key(reader, chain, "chain", "model", model);
    note_override(reader, reader->ids, chain, "chain", "displays");
    if (is_from_kubernetes(port)) {
        fields_note(reader, LOG_WARNING, port, "%s", kubernetes);
    }
    return node_with(reader->scratch, root, "chains", chain);
}

/* The flag that stands for the first key of `section`, or NULL. */
static const struct node *flag_of(struct reader *reader, const struct config_flags *flags,
                                  const struct field *section)
{
    if (section->fields == mqtt_fields && flags->broker) {
        return node_new_text(reader->scratch, flags->broker, "--broker");
    }
    if (section->fields == web_fields && flags->web) {
        return node_new_text(reader->scratch, flags->web, "--web");
    }
    return NULL;
}

const struct node *overrides_apply(struct reader *reader, const struct node *root,
                                   const struct field *sections, const struct config_flags *flags,
                                   enum config_scope scope)
{
    const struct field *only = scope == CONFIG_STORAGE ? storage_fields : http_fields;
    for (const struct field *section = sections; section->key; section++) {
        if (section->type == FIELD_MAP && (scope == CONFIG_WHOLE || section->fields == only)) {
            root = override_section(reader, root, section->key, section->fields,
                                    flag_of(reader, flags, section));
        }
    }
    return scope == CONFIG_WHOLE ? override_chain(reader, root, flags) : root;
}
