#include "remote_policy.h"

#include "config/shorthand.h"
#include "editor/editor.h"
#include "util/text.h"
#include "yaml/tree.h"

#include <string.h>
#include <strings.h>

struct check {
    const struct guarded *guarded;
    struct arena arena;
    struct error *error;
};

static const char *text_at(struct check *check, const struct node *root, const char *section,
                           const char *key)
{
    const struct node *node =
        node_get(node_get(shorthand_spell_out(&check->arena, root), section), key);
    return node ? node->text : "";
}

/* Only under the same key: as password_file, the key of a certificate would go to the broker. */
static bool had_value(struct check *check, const char *section, const char *key, const char *text)
{
    for (size_t i = 0; i < COUNT_OF(check->guarded->known); i++) {
        if (strcmp(text_at(check, check->guarded->known[i], section, key), text) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether an item of the list `section` was `text`, or had it under `key`. */
static bool had_item(struct check *check, const char *section, const char *key, const char *text)
{
    for (size_t i = 0; i < COUNT_OF(check->guarded->known); i++) {
        const struct node *list =
            tree_as_list(&check->arena, node_get(check->guarded->known[i], section));
        for (const struct entry *entry = list->first; entry; entry = entry->next) {
            const struct node *node = key ? node_get(entry->value, key) : entry->value;
            if (node && node->kind == NODE_TEXT && strcmp(node->text, text) == 0) {
                return true;
            }
        }
    }
    return false;
}

static bool names_a_file(const char *key)
{
    const char *last = strrchr(key, '_');
    return last && strcmp(last, "_file") == 0;
}

static bool check_files(struct check *check, const char *section, const struct node *map)
{
    for (const struct entry *entry = map->kind == NODE_MAP ? map->first : NULL; entry;
         entry = entry->next) {
        const char *key = entry->key->text;
        if (names_a_file(key) && entry->value->kind == NODE_TEXT && *entry->value->text &&
            !had_value(check, section, key, entry->value->text)) {
            return node_fail(entry->value, check->error,
                             "%s cannot be set over HTTP, because it makes the bridge read a "
                             "file; set it in the file on the bridge's machine",
                             text_excerpt(key).text);
        }
    }
    return true;
}

static bool check_models(struct check *check, const struct node *models)
{
    for (const struct entry *entry = tree_as_list(&check->arena, models)->first; entry;
         entry = entry->next) {
        if (entry->value->kind == NODE_TEXT &&
            !had_item(check, "models", NULL, entry->value->text)) {
            return node_fail(entry->value, check->error,
                             "a model's file cannot be added over HTTP; paste the model here, or "
                             "add its path in the file on the bridge's machine");
        }
    }
    return true;
}

static bool check_ports(struct check *check, const struct node *chains)
{
    size_t count = 0; /* the loader refuses more, and each costs system calls */
    for (const struct entry *entry = tree_as_list(&check->arena, chains)->first;
         entry && count++ < CONFIG_MAX_CHAINS; entry = entry->next) {
        const struct node *node = node_get(entry->value, "port");
        const char *port = node ? text_trim(arena_copy_string(&check->arena, node->text)) : "";
        struct port_name name;
        if (node && parse_port(port, &name, check->error) &&
            !had_item(check, "chains", "port", node->text) &&
            !editor_allows_port(port, check->error)) {
            return node_blame(node, check->error);
        }
    }
    return true;
}

/* With its scheme and port, so that leaving TLS out makes it another broker. Empty for none. */
static const char *broker_of(struct check *check, const struct node *root)
{
    struct config_mqtt mqtt = {0};
    return config_parse_broker(&check->arena, text_at(check, root, "mqtt", "url"), &mqtt)
               ? mqtt.broker.url
               : "";
}

/* Whether `known` had the same broker, along with each stored password that `root` has. */
static bool had_login(struct check *check, const struct node *known, const struct node *root)
{
    const struct config *running = check->guarded->running;
    const struct node *origin = check->guarded->login_origin;
    const char *file = text_at(check, root, "mqtt", "password_file");
    const char *broker = broker_of(check, root);
    bool is_in_use = config_locked_by(running, "mqtt.url") && running->mqtt.broker.url &&
                     strcasecmp(running->mqtt.broker.url, broker) == 0;
    return (is_in_use || strcasecmp(broker_of(check, known), broker) == 0) &&
           (!origin || origin == known) &&
           (!*file || strcmp(text_at(check, known, "mqtt", "password_file"), file) == 0);
}

static bool check_login(struct check *check, const struct node *root)
{
    const struct guarded *guarded = check->guarded;
    const char *variable = config_locked_by(guarded->running, "mqtt.password");
    bool has_file = *text_at(check, root, "mqtt", "password_file");
    if (!*broker_of(check, root) || !(variable || has_file || guarded->login_origin) ||
        had_login(check, guarded->known[0], root) || had_login(check, guarded->known[1], root)) {
        return true;
    }
    const struct node *url =
        node_get(node_get(shorthand_spell_out(&check->arena, root), "mqtt"), "url");
    if (variable) {
        return node_fail(url, check->error,
                         "the password from %s is not sent to another broker; set this URL on "
                         "the bridge's machine",
                         variable);
    }
    return node_fail(url, check->error,
                     "the stored password is not sent to another broker; type the password for "
                     "this one%s, or remove it",
                     has_file ? " in place of password_file" : "");
}

bool guards_pass(const struct guarded *guarded, const struct node *root, struct error *error)
{
    struct check check = {.guarded = guarded, .error = error};
    bool ok = true;
    for (const struct entry *entry = root->kind == NODE_MAP ? root->first : NULL; ok && entry;
         entry = entry->next) {
        ok = check_files(&check, entry->key->text, entry->value);
    }
    ok = ok && check_models(&check, node_get(root, "models")) &&
         check_ports(&check, node_get(root, "chains")) && check_login(&check, root);
    arena_free(&check.arena);
    return ok;
}
