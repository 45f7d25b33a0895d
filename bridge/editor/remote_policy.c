#include "remote_policy.h"

#include "config/shorthand.h"
#include "editor/editor.h"
#include "util/text.h"
#include "yaml/tree.h"

#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define TTY_MAJOR 4
#define FIRST_SERIAL_MINOR 64 /* below it are the virtual consoles */

/* ---- Serial ports, which are recognised unopened: opening a device can start a watchdog ---- */

/* Device numbers identify a port where /sys is missing, or where it has no hardware. */
static bool has_serial_device_number(dev_t device)
{
    static const struct {
        unsigned first;
        unsigned last;
    } majors[] = {
        {136, 143}, /* pseudo-terminals, as socat and the simulator make them */
        {166, 166}, /* ttyACM */
        {188, 188}, /* ttyUSB */
        {204, 204}, /* ttyAMA and other boards' own */
        {216, 216}, /* rfcomm */
    };
    for (size_t i = 0; i < COUNT_OF(majors); i++) {
        if (major(device) >= majors[i].first && major(device) <= majors[i].last) {
            return true;
        }
    }
    return major(device) == TTY_MAJOR && minor(device) >= FIRST_SERIAL_MINOR;
}

static bool is_terminal_with_hardware(dev_t device)
{
    char path[64];
    text_format(path, sizeof path, "/sys/dev/char/%u:%u/subsystem", major(device), minor(device));
    char *subsystem = realpath(path, NULL);
    bool is_terminal = subsystem && strcmp(subsystem, "/sys/class/tty") == 0;
    free(subsystem);
    text_format(path, sizeof path, "/sys/dev/char/%u:%u/device", major(device), minor(device));
    return is_terminal && access(path, F_OK) == 0;
}

static bool is_own_terminal(dev_t device)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat status;
        if (fstat(descriptor, &status) == 0 && status.st_rdev == device) {
            return true;
        }
    }
    return false;
}

/* /proc/self/fd/7, also called /dev/fd/7, may be a port now and any file later. */
static bool is_under_proc(const char *path)
{
    char *copy = memory_copy_string(path);
    char *folder = realpath(dirname(copy), NULL);
    bool under = folder && strncmp(folder, "/proc/", strlen("/proc/")) == 0;
    free(folder);
    free(copy);
    return under;
}

/* An unplugged adapter can only be recognised by its name. */
static bool has_serial_name(const char *path)
{
    static const char *const patterns[] = {"/dev/serial/by-id/?*", "/dev/serial/by-path/?*",
                                           "/dev/ttyUSB[0-9]*", "/dev/ttyACM[0-9]*"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (fnmatch(patterns[i], path, FNM_PATHNAME) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_serial_device(const char *path)
{
    struct stat status;
    /* With "..", the answer would tell whether some other folder exists. */
    if (strstr(path, "/../") || is_under_proc(path)) {
        return false;
    }
    if (stat(path, &status) != 0) {
        return has_serial_name(path);
    }
    return S_ISCHR(status.st_mode) && !is_own_terminal(status.st_rdev) &&
           (has_serial_device_number(status.st_rdev) || is_terminal_with_hardware(status.st_rdev));
}

bool editor_allows_port(const char *port, struct error *error)
{
    struct port_name name;
    if (!parse_port(port, &name, error)) {
        return false;
    }
    return name.is_tcp || is_serial_device(port) ||
           error_set(error,
                     "\"%s\" is no serial device; pick one that is plugged in, or give a serial "
                     "server as tcp://host:port",
                     text_excerpt(port).text);
}

/* ---- Files and ports that a configuration names ---- */

static const char *text_at(const struct remote_policy *policy, const struct node *root,
                           const char *section, const char *key)
{
    const struct node *node =
        node_get(node_get(shorthand_spell_out(policy->arena, root), section), key);
    return node ? node->text : "";
}

/* The key must match: as a password_file, a trusted key_file would be sent to the broker. */
static bool is_trusted_value(const struct remote_policy *policy, const char *section,
                             const char *key, const char *text)
{
    for (size_t i = 0; i < COUNT_OF(policy->trusted); i++) {
        if (strcmp(text_at(policy, policy->trusted[i], section, key), text) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether an item of a trusted list `section` is `text`, or has `text` under `key`. */
static bool is_trusted_item(const struct remote_policy *policy, const char *section,
                            const char *key, const char *text)
{
    for (size_t i = 0; i < COUNT_OF(policy->trusted); i++) {
        const struct node *list = tree_list_at(policy->arena, policy->trusted[i], section);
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

static bool check_files(const struct remote_policy *policy, const char *section,
                        const struct node *map)
{
    for (const struct entry *entry = map->kind == NODE_MAP ? map->first : NULL; entry;
         entry = entry->next) {
        const char *key = entry->key->text;
        if (names_a_file(key) && entry->value->kind == NODE_TEXT && *entry->value->text &&
            !is_trusted_value(policy, section, key, entry->value->text)) {
            return node_fail(entry->value, policy->error,
                             "%s cannot be set over HTTP, because it makes the bridge read a "
                             "file; set it in the file on the bridge's machine",
                             text_excerpt(key).text);
        }
    }
    return true;
}

static bool check_storage(const struct remote_policy *policy, const struct node *root)
{
    const struct node *file =
        node_get(node_get(shorthand_spell_out(policy->arena, root), "storage"), "file");
    bool is_switch = false;
    if (!file || file->kind != NODE_TEXT || !*file->text || parse_boolean(file->text, &is_switch) ||
        is_trusted_value(policy, "storage", "file", file->text)) {
        return true;
    }
    return node_fail(file, policy->error,
                     "the storage's file cannot be set over HTTP, because it makes the bridge "
                     "write there; set it in the file on the bridge's machine");
}

static bool check_models(const struct remote_policy *policy, const struct node *root)
{
    for (const struct entry *entry = tree_list_at(policy->arena, root, "models")->first; entry;
         entry = entry->next) {
        if (entry->value->kind == NODE_TEXT &&
            !is_trusted_item(policy, "models", NULL, entry->value->text)) {
            return node_fail(entry->value, policy->error,
                             "a model's file cannot be added over HTTP; paste the model here, or "
                             "add its path in the file on the bridge's machine");
        }
    }
    return true;
}

static bool check_ports(const struct remote_policy *policy, const struct node *root)
{
    size_t count = 0; /* the loader refuses more, and each costs system calls */
    for (const struct entry *entry = tree_list_at(policy->arena, root, "chains")->first;
         entry && count++ < CONFIG_MAX_CHAINS; entry = entry->next) {
        const struct node *node = node_get(entry->value, "port");
        const char *port = node ? text_trim(arena_copy_string(policy->arena, node->text)) : "";
        struct port_name name;
        if (node && parse_port(port, &name, policy->error) &&
            !is_trusted_item(policy, "chains", "port", node->text) &&
            !editor_allows_port(port, policy->error)) {
            return node_blame(node, policy->error);
        }
    }
    return true;
}

/* ---- The broker's password ---- */

/* Returns the URL with its scheme and port, so that dropping TLS changes the broker, or "". */
static const char *broker_of(const struct remote_policy *policy, const struct node *root)
{
    struct config_mqtt mqtt = {0};
    return config_parse_broker(policy->arena, text_at(policy, root, "mqtt", "url"), &mqtt)
               ? mqtt.broker.url
               : "";
}

/* Whether `trusted` has the same broker as `root`, and every stored password that `root` uses. */
static bool is_trusted_login(const struct remote_policy *policy, const struct node *trusted,
                             const struct node *root)
{
    const struct config *running = policy->running;
    const struct node *origin = policy->login_origin;
    const char *file = text_at(policy, root, "mqtt", "password_file");
    const char *broker = broker_of(policy, root);
    bool is_in_use = config_locked_by(running, "mqtt.url") && running->mqtt.broker.url &&
                     strcasecmp(running->mqtt.broker.url, broker) == 0;
    return (is_in_use || strcasecmp(broker_of(policy, trusted), broker) == 0) &&
           (!origin || origin == trusted) &&
           (!*file || strcmp(text_at(policy, trusted, "mqtt", "password_file"), file) == 0);
}

static bool check_login(const struct remote_policy *policy, const struct node *root)
{
    const char *variable = config_locked_by(policy->running, "mqtt.password");
    bool has_file = *text_at(policy, root, "mqtt", "password_file");
    if (!*broker_of(policy, root) || !(variable || has_file || policy->login_origin) ||
        is_trusted_login(policy, policy->trusted[0], root) ||
        is_trusted_login(policy, policy->trusted[1], root)) {
        return true;
    }
    const struct node *url =
        node_get(node_get(shorthand_spell_out(policy->arena, root), "mqtt"), "url");
    if (variable) {
        return node_fail(url, policy->error,
                         "the password from %s is not sent to another broker; set this URL on "
                         "the bridge's machine",
                         variable);
    }
    return node_fail(url, policy->error,
                     "the stored password is not sent to another broker; type the password for "
                     "this one%s, or remove it",
                     has_file ? " in place of password_file" : "");
}

bool remote_policy_check(const struct remote_policy *policy, const struct node *root)
{
    for (const struct entry *entry = root->kind == NODE_MAP ? root->first : NULL; entry;
         entry = entry->next) {
        if (!check_files(policy, entry->key->text, entry->value)) {
            return false;
        }
    }
    return check_storage(policy, root) && check_models(policy, root) && check_ports(policy, root) &&
           check_login(policy, root);
}
