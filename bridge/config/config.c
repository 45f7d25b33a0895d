/* The top of the configuration, and its life cycle. */
#include "document.h"
#include "sections.h"

#include <stdlib.h>
#include <string.h>

static const struct field root_fields[] = {
    {"mqtt", field_map, .offset = offsetof(struct config, mqtt), .fields = mqtt_fields},
    {"homeassistant", field_map, .offset = offsetof(struct config, homeassistant),
     .fields = homeassistant_fields},
    {"http", field_map, .offset = offsetof(struct config, http), .fields = http_fields},
    {"models", .read = models_read},
    {"chains", .read = chains_read},
    {"groups", .read = groups_read},
    {0},
};

/* A section that is one value stands for its main key, as "homeassistant: true" does. */
static const struct node *spell_out_sections(struct arena *scratch, const struct node *root)
{
    static const struct {
        const char *section;
        const char *key;
        const char *telltale; /* what such a value must hold */
    } forms[] = {{"mqtt", "url", "://"}, {"homeassistant", "enabled", ""}, {"http", "listen", ""}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const struct node *value = node_get(root, forms[i].section);
        if (value && value->kind == NODE_TEXT && strstr(value->text, forms[i].telltale)) {
            root = node_with(scratch, root, forms[i].section,
                             node_with(scratch, NULL, forms[i].key, value));
        }
    }
    return root;
}

static bool read_one_section(struct reader *reader, const struct node *root, const char *key)
{
    struct field fields[COUNT_OF(root_fields)];
    memcpy(fields, root_fields, sizeof fields);
    for (struct field *field = fields; field->key; field++) {
        field->read = strcmp(field->key, key) == 0 ? field->read : NULL;
    }
    return fields_read(reader, root, "the configuration", fields, reader->config);
}

static bool read_whole(struct reader *reader, const struct node *root)
{
    const struct node *mqtt = node_get(root, "mqtt");
    if (!fields_read(reader, root, "the configuration", root_fields, reader->config)) {
        return false;
    }
    if (!reader->config->mqtt.broker.url) {
        return node_fail(mqtt ? mqtt : root, reader->error,
                         "no broker is given; set mqtt.url in the file, or use --broker "
                         "mqtt://HOST or SICP2MQTT_MQTT_URL");
    }
    if (!reader->config->chain_count) {
        return node_fail(root, reader->error,
                         "no port is given; list one under chains in the file, or use --port PATH "
                         "or SICP2MQTT_PORT (\"sicp2mqtt ports\" lists them)");
    }
    return services_complete_mqtt(reader, mqtt);
}

static bool read_scope(struct reader *reader, const struct node *root, enum config_scope scope)
{
    if (scope == CONFIG_HTTP) {
        return read_one_section(reader, root, "http");
    }
    return models_load_builtin(reader) &&
           (scope == CONFIG_WHOLE ? read_whole(reader, root)
                                  : read_one_section(reader, root, "models"));
}

/* Takes over `scratch`. `root` is NULL if the file could not be read, and `flags` may be NULL. */
static struct config *build(struct arena *scratch, const struct node *root,
                            const struct config_flags *flags, enum config_scope scope,
                            struct error *error)
{
    struct config *config = memory_new(sizeof *config);
    config->mqtt.base_topic = "sicp2mqtt";
    config->homeassistant.enabled = true;
    config->homeassistant.discovery_prefix = "homeassistant";

    struct reader reader = {.config = config, .scratch = scratch, .error = error};
    root = spell_out_sections(scratch, root);
    if (root && flags) {
        root = overlay_apply(&reader, root, flags, scope);
    }
    if (!root || !read_scope(&reader, root, scope)) {
        config_free(config);
        config = NULL;
    }
    arena_free(scratch);
    return config;
}

struct config *config_load(const struct config_flags *flags, enum config_scope scope,
                           struct error *error)
{
    struct arena scratch = {0};
    const char *path = overlay_find_file(flags, scope);
    const struct node *root = path ? document_load(&scratch, path, error)
                                   : node_new(&scratch, NODE_NULL, "the configuration");
    struct config *config = build(&scratch, root, flags, scope, error);
    if (config) {
        config->path = path;
    }
    return config;
}

struct config *config_parse(const char *path, const char *bytes, size_t length,
                            enum config_scope scope, struct error *error)
{
    struct arena scratch = {0};
    const struct node *root = document_parse(&scratch, path, bytes, length, error);
    return build(&scratch, root, NULL, scope, error);
}

void config_free(struct config *config)
{
    if (config) {
        arena_free(&config->arena);
        free(config);
    }
}
