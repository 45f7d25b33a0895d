/* Loading and freeing a configuration, and the table of its sections. */
#include "config/document.h"
#include "config/file.h"
#include "config/shorthand.h"
#include "login.h"
#include "sections.h"
#include "yaml_hints.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ROOT(member) FIELD_AT(struct config, member)

const struct field root_fields[] = {
    {"mqtt", FIELD_MAP, ROOT(mqtt), .fields = mqtt_fields},
    {"homeassistant", FIELD_MAP, ROOT(homeassistant), .fields = homeassistant_fields},
    {"http", FIELD_MAP, ROOT(http), .fields = http_fields},
    {"web", FIELD_MAP, ROOT(web), .fields = web_fields, .omit_if_unset = true},
    {"storage", FIELD_MAP, ROOT(storage), .fields = storage_fields},
    {"models", FIELD_UNSTORED, .read_struct = models_read},
    {"chains", FIELD_LIST, FIELD_ITEMS_AT(struct config, chains, chain_count),
     .fields = chain_fields, .read_struct = chains_read},
    {"groups", FIELD_LIST, FIELD_ITEMS_AT(struct config, groups, group_count),
     .fields = group_fields, .read_struct = groups_read},
    {0},
};

static bool read_one_section(struct reader *reader, const struct node *root, const char *key)
{
    return fields_read_only(reader, root, "the configuration", root_fields, key, reader->config);
}

static bool read_whole(struct reader *reader, const struct node *root)
{
    const struct node *mqtt = node_get(root, "mqtt");
    if (!fields_read(reader, root, "the configuration", root_fields, reader->config)) {
        return false;
    }
    bool can_be_set_up = reader->config->web.listen != NULL;
    struct config_mqtt *section = &reader->config->mqtt;
    section->supplied = !section->broker.url && reader->config->supervisor.token;
    if (!section->broker.url && !section->supplied && !can_be_set_up) {
        return node_fail(mqtt ? mqtt : root, reader->error,
                         "no broker is given; set mqtt.url in the file, or use --broker "
                         "mqtt://HOST or SICP2MQTT_MQTT_URL");
    }
    if (!reader->config->chain_count && !can_be_set_up) {
        return node_fail(root, reader->error,
                         "no port is given; list one under chains in the file, or use --port PATH "
                         "or SICP2MQTT_PORT (\"sicp2mqtt ports\" lists them)");
    }
    struct config_web *web = &reader->config->web;
    storage_section_complete(reader->config, node_get(root, "storage"));
    return mqtt_section_complete(reader, mqtt) &&
           login_load_password(reader, node_get(root, "web"), web->password_file, &web->password);
}

static bool read_scope(struct reader *reader, const struct node *root, enum config_scope scope)
{
    if (scope == CONFIG_HTTP) {
        return read_one_section(reader, root, "http");
    }
    if (scope == CONFIG_STORAGE) {
        bool ok = read_one_section(reader, root, "storage");
        storage_section_complete(reader->config, node_get(root, "storage"));
        return ok;
    }
    return models_load_builtin(reader) &&
           (scope == CONFIG_WHOLE ? read_whole(reader, root)
                                  : read_one_section(reader, root, "models"));
}

/* If `flags` is NULL, neither flags nor variables count. */
static bool read_tree(struct reader *reader, const struct node *root,
                      const struct config_flags *flags, enum config_scope scope)
{
    root = shorthand_spell_out(reader->scratch, root);
    if (root && flags) {
        reader->config->flags = *flags;
        bool ok = scope != CONFIG_WHOLE || homeassistant_read_supervisor(reader);
        root = ok ? overrides_apply(reader, root, root_fields, flags, scope) : NULL;
    }
    return root && read_scope(reader, root, scope);
}

/*
 * Reports a value that has swallowed the next line, and a password with it. This error replaces any
 * other, which might quote that value into the log and a bug report.
 */
static void report_run_on(struct reader *reader, const struct node *root, bool has_loaded)
{
    const struct node *run_on = yaml_hints_find_run_on(root);
    if (run_on && has_loaded) {
        fields_note(reader, LOG_WARNING, run_on, YAML_HINTS_RUN_ON, run_on->last_line);
    } else if (run_on) {
        node_fail(run_on, reader->error, YAML_HINTS_RUN_ON, run_on->last_line);
    }
}

/* `path` is NULL without a file, and `bytes` also if it does not exist. `flags` may be NULL. */
static struct config *build(const char *path, const char *bytes, size_t length,
                            const struct config_flags *flags, enum config_scope scope,
                            file_reader *read_file, struct error *error)
{
    struct config *config = memory_new(sizeof *config);
    config->path = path ? arena_copy_string(&config->arena, path) : NULL;
    config->text = bytes ? arena_copy_bytes(&config->arena, bytes, length) : NULL;
    config->text_length = length;

    struct arena scratch = {0};
    struct reader reader = {
        .config = config, .scratch = &scratch, .error = error, .read_file = read_file};
    const struct node *root =
        bytes ? document_parse(&scratch, path, bytes, length, error)
              : node_new(&scratch, NODE_NULL, path ? path : "the configuration");
    if (path && !bytes) {
        fields_note(&reader, LOG_INFO, root, "this file does not exist yet; saving will make it");
    }
    bool has_loaded = read_tree(&reader, root, flags, scope);
    report_run_on(&reader, root, has_loaded);
    if (!has_loaded) {
        config_free(config);
        config = NULL;
    }
    arena_free(&scratch);
    return config;
}

static struct config *load(const struct config_flags *flags, enum config_scope scope,
                           file_reader *read_file, struct error *error)
{
    const char *path = overrides_find_file(flags, scope);
    if (!path || (overrides_starts_web(flags) && access(path, F_OK) != 0 && errno == ENOENT)) {
        return build(path, NULL, 0, flags, scope, read_file, error);
    }
    struct text bytes = {0};
    struct config *config = NULL;
    if (read_file(path, &bytes, error)) {
        config = build(path, bytes.data, bytes.length, flags, scope, read_file, error);
    }
    free(bytes.data);
    return config;
}

struct config *config_load(const struct config_flags *flags, enum config_scope scope,
                           struct error *error)
{
    return load(flags, scope, file_read, error);
}

struct config *config_fallback(const struct config_flags *flags)
{
    struct error ignored;
    struct config *config = config_try(flags, "", 0, &ignored);
    if (!config || !config->supervisor.token || !config->web.listen) {
        config_free(config);
        return NULL;
    }
    config->is_fallback = true;
    config->text = NULL;
    config->mqtt.broker.url = NULL;
    config->mqtt.supplied = false;
    config->storage.file = NULL;
    return config;
}

struct config *config_reload(const struct config_flags *flags, struct error *error)
{
    return load(flags, CONFIG_WHOLE, file_read_while_running, error);
}

struct config *config_parse(const char *path, const char *bytes, size_t length,
                            enum config_scope scope, struct error *error)
{
    return build(path, bytes ? bytes : "", length, NULL, scope, file_read, error);
}

struct config *config_try(const struct config_flags *flags, const char *bytes, size_t length,
                          struct error *error)
{
    const char *path = config_path(flags);
    return build(path ? path : "the configuration", bytes, length, flags, CONFIG_WHOLE,
                 file_read_while_running, error);
}

void config_free(struct config *config)
{
    if (config) {
        arena_free(&config->arena);
        free(config);
    }
}
