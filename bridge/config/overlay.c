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

static const struct node *set_in(struct reader *reader, const struct node *root,
                                 const char *section, const char *key, const struct node *value)
{
    const struct node *changed = node_with(reader->scratch, node_get(root, section), key, value);
    return node_with(reader->scratch, root, section, changed);
}

static const struct node *lay_section(struct reader *reader, const struct node *root,
                                      const char *section, const struct field *fields)
{
    for (; fields->key; fields++) {
        char name[64];
        text_format(name, sizeof name, "SICP2MQTT_%s_%s", section, fields->key);
        for (char *at = name; *at; at++) {
            *at = (char)toupper((unsigned char)*at);
        }
        const struct node *value = given(reader, NULL, NULL, name);
        root = value ? set_in(reader, root, section, fields->key, value) : root;
    }
    return root;
}

static const struct node *lay_mqtt(struct reader *reader, const struct node *root,
                                   const struct config_flags *flags)
{
    /* Either variable replaces the file's password, whichever way the file gives it. */
    if (config_variable("SICP2MQTT_MQTT_PASSWORD") ||
        config_variable("SICP2MQTT_MQTT_PASSWORD_FILE")) {
        const struct node *nothing = node_new(reader->scratch, NODE_NULL, "the environment");
        root = set_in(reader, root, "mqtt", "password", nothing);
        root = set_in(reader, root, "mqtt", "password_file", nothing);
    }
    root = lay_section(reader, root, "mqtt", mqtt_fields);
    const struct node *url = given(reader, flags->broker, "--broker", "SICP2MQTT_MQTT_URL");
    return url ? set_in(reader, root, "mqtt", "url", url) : root;
}

static const struct node *lay_chain(struct reader *reader, const struct node *root,
                                    const struct config_flags *flags)
{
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
        node_fail(culprit, reader->error,
                  "this is for a single chain, but the file has %zu; set it there", chains->count);
        return NULL;
    }
    chain = port ? node_with(reader->scratch, chain, "port", port) : chain;
    chain = model ? node_with(reader->scratch, chain, "model", model) : chain;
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
