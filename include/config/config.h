/*
 * The configuration: flags, environment and file, checked and put into one immutable struct.
 * A string that is not set is NULL.
 */
#ifndef SICP2MQTT_CONFIG_CONFIG_H
#define SICP2MQTT_CONFIG_CONFIG_H

#include "chain/chain.h"
#include "sicp/value.h"
#include "sicp/wall.h"
#include "util/json.h"
#include "util/log.h"
#include "util/memory.h"
#include "util/parse.h"

#define CONFIG_DEFAULT_PATH "/etc/sicp2mqtt/sicp2mqtt.yaml"
/* Used if the default path does not exist. The systemd unit and the image make it writable. */
#define CONFIG_WRITABLE_PATH "/var/lib/sicp2mqtt/sicp2mqtt.yaml"
#define CONFIG_DEFAULT_DATABASE "/var/lib/sicp2mqtt/sicp2mqtt.db"
#define CONFIG_MASK "********" /* is shown in place of a secret */
#define CONFIG_MAX_CHAINS 64
#define CONFIG_MAX_GROUPS 256
#define CONFIG_MAX_MEMBERS 1000
#define CONFIG_MAX_POSTPONED 8
#define CONFIG_MAX_NAME 48 /* characters in a name that becomes part of topics */

struct config_broker {
    /* In full, as scheme://host:port[/path]; never holds a secret. NULL if none is named. */
    const char *url;
    struct address address;
    bool tls;
    bool websocket;
};

struct config_mqtt {
    struct config_broker broker;
    bool supplied; /* no broker is named, so Supervisor is to give one, and the login */
    const char *username;
    const char *password; /* from whichever place it was given in */
    const char *password_file;
    /* What to check if the login fails, in sentences that hold no secret and lack the last full
     * stop. NULL if the login is in the file, and looks ordinary. */
    const char *login_advice;
    const char *base_topic;
    const char *client_id;
    const char *ca_file;
    const char *cert_file;
    const char *key_file;
    bool echo; /* the broker sends a client its own messages */
};

enum config_time_platform {
    CONFIG_TIME_AS_TIME,
    CONFIG_TIME_AS_TEXT,
};

struct config_homeassistant {
    bool enabled;
    const char *discovery_prefix;
    enum config_time_platform time_platform;
};

struct config_http {
    const char *listen;
    struct address address; /* valid if `listen` is set */
};

struct config_web {
    const char *listen;
    struct address address; /* valid if `listen` is set */
    const char *password;   /* from whichever place it was given in; never empty */
    const char *password_file;
    const char **hosts; /* in lower case, without a port or a last dot */
    size_t host_count;
    const char *trusted_proxy; /* an IPv4 or IPv6 address, as inet_ntop() writes it */
};

struct config_storage {
    const char *file; /* NULL if storage is off */
    bool is_default;  /* nobody has named the file, so it is no problem if it cannot be made */
    usec_t history;   /* how long events are kept */
};

/* Where Home Assistant's Supervisor is, if the bridge runs as its app. */
struct config_supervisor {
    const char *token;      /* NULL outside Home Assistant */
    struct address address; /* valid if `token` is set */
};

struct config_display {
    int id;
    const char *name;
    const char *area;
    const struct sicp_model *model; /* its own or the chain's; NULL to identify it */
    struct sicp_source_names source_names;
};

struct config_chain {
    const char *name;  /* a level of topics */
    const char *title; /* for people; NULL if it is neither given nor follows from the name */
    const char *port;
    struct chain_settings settings;
    bool allow_factory_reset;
    bool sync_clock; /* keep the displays' clocks on local time */
    struct config_display *displays;
    size_t display_count; /* zero: the chain is scanned */
};

struct config_member {
    size_t chain; /* its position in the configuration */
    int id;
};

struct config_group {
    const char *name;  /* a level of topics */
    const char *title; /* for people; may be NULL */
    const char *area;
    usec_t stagger; /* between the members' power-on, or 0 for all at once */
    struct config_member *members;
    size_t member_count;
    struct sicp_wall wall;
};

/* Something that was accepted, but may not be what the user thinks. It holds no secret. */
struct config_note {
    const struct config_note *next;
    enum log_level level;
    const char *text;
};

/* A key whose value comes from a flag or a variable, so that the file cannot change it. */
struct config_lock {
    const struct config_lock *next;
    const char *key;    /* such as mqtt.url, or chain.port, chain.model or chain.displays */
    const char *origin; /* such as --broker */
};

/* What the command line gave. Where a member is NULL, its variable is used. */
struct config_flags {
    const char *config;
    const char *port;
    const char *broker;
    const char *model;
    const char *ids;
    const char *web;
};

struct config {
    struct arena arena; /* owns everything below */
    const char *path;   /* of the file, which may not exist yet; NULL if none is used */
    const char *text;   /* the file's bytes as they were read, secrets and all; else NULL */
    size_t text_length;
    bool is_fallback;          /* see config_fallback() */
    struct config_flags flags; /* to load it again with; the strings are the caller's */
    struct sicp_library library;
    struct config_mqtt mqtt;
    struct config_homeassistant homeassistant;
    struct config_http http;
    struct config_web web;
    struct config_storage storage;
    struct config_supervisor supervisor;
    struct config_chain *chains;
    size_t chain_count; /* zero only with web.listen */
    struct config_group *groups;
    size_t group_count;
    const struct config_note *notes; /* for the log, in the order of reading */
    const struct config_lock *locks;
};

enum config_scope {
    CONFIG_WHOLE,   /* for the bridge: without web.listen, a broker and a chain are required */
    CONFIG_MODELS,  /* only `library` is filled in: the built-in models, and the file's own */
    CONFIG_HTTP,    /* only `http` */
    CONFIG_STORAGE, /* only `storage` */
};

/*
 * Reads the file, the variables and the flags. On failure it returns NULL, with an error that gives
 * the place, the cause and the cure. It opens no port, logs nothing and keeps no state.
 */
struct config *config_load(const struct config_flags *flags, enum config_scope scope,
                           struct error *error);

/*
 * Returns a configuration with the page and no broker, for Home Assistant's app when its file does
 * not load: the app's user has no shell, and can only mend the file on the page. Without a broker
 * and storage, what the last run knew is left alone. Returns NULL outside the app, or if the
 * variables are wrong.
 */
struct config *config_fallback(const struct config_flags *flags);

/* Like config_load(), for a bridge that is running, and so must not wait for a pipe. */
struct config *config_reload(const struct config_flags *flags, struct error *error);

/* Like config_load(), for a file's contents. Neither flags nor environment count. */
struct config *config_parse(const char *path, const char *bytes, size_t length,
                            enum config_scope scope, struct error *error);

/* What config_reload() would give, if the bridge's file held `bytes`. */
struct config *config_try(const struct config_flags *flags, const char *bytes, size_t length,
                          struct error *error);
void config_free(struct config *config);

/* The bridge's file, whether or not it exists. NULL if --port is given and no file is. */
const char *config_path(const struct config_flags *flags);

/* The flag or variable that gives `key`, named as in struct config_lock, or NULL. */
const char *config_locked_by(const struct config *config, const char *key);

/* Fills in `mqtt->broker`, and the login if the URL has one. False if it is no broker's URL. */
bool config_parse_broker(struct arena *arena, const char *url, struct config_mqtt *mqtt);

/* The environment variable's value, or NULL if it is unset or empty. */
const char *config_variable(const char *name);

/* Logs each SICP2MQTT_ variable that nothing reads, with the nearest known name and no value. */
void config_warn_of_unknown_variables(void);

/* ---- Names and look-ups ---- */

/* What the chain at `position`, from 0, is called if it has no name. */
const char *config_default_chain_name(struct arena *arena, size_t position);

/* Whether `text` can be the name of a chain, a group or a model as it stands. */
bool config_is_name(const char *text);

/* The chain or the group whose name in topics is exactly `name`, or NULL. */
const struct config_chain *config_find_chain(const struct config *config, const char *name);
const struct config_group *config_find_group(const struct config *config, const char *name);

/*
 * The chain that a person means by `text`, as in the member "Main Lobby/3" of a group: its name in
 * any spelling, or else its title. NULL unless exactly one chain matches best. Only the `name` and
 * the `title` of the chains are read.
 */
const struct config_chain *config_match_chain(const struct config_chain *chains, size_t count,
                                              const char *text);

/* The name in topics for what is written under "name": the text itself, or else its slug. */
const char *config_topic_name(struct arena *arena, const char *written);

/* The configured display with this ID, or NULL. */
const struct config_display *config_find_display(const struct config_chain *chain, int id);

/* ---- Copying, comparing and printing, by the tables of keys in bridge/config/ ---- */

/* A copy of the whole section, with its strings in `arena`. */
struct config_mqtt config_mqtt_copy(struct arena *arena, const struct config_mqtt *mqtt);

/* Whether a connection that was made by `a` is just what `b` would make. */
bool config_mqtt_equal(const struct config_mqtt *a, const struct config_mqtt *b);

/*
 * Whether `a` and `b` describe devices alike, so that a reload need not publish those again.
 * Every key counts unless its row opts out, as those of timing, models and a chain's displays do.
 * Either display may be NULL. Of a group's members only the IDs are compared, and not their chains.
 */
bool config_homeassistant_equal(const struct config_homeassistant *a,
                                const struct config_homeassistant *b);
bool config_chain_equal(const struct config_chain *a, const struct config_chain *b);
bool config_display_equal(const struct config_display *a, const struct config_display *b);
bool config_group_equal(const struct config_group *a, const struct config_group *b);

/* Whether two models are the same in every respect. */
bool config_model_equal(const struct sicp_model *a, const struct sicp_model *b);

/* The keys, such as http.listen, whose new values wait for a restart. */
struct config_postponed {
    const char *keys[CONFIG_MAX_POSTPONED];
    size_t count;
};

/*
 * Where a change needs a restart, puts the running value back into `next`, so that `next` says what
 * is in force. The names in the result live as long as `next`.
 */
struct config_postponed config_postpone(struct config *next, const struct config *running);

/* The effective configuration, with secrets masked. The caller deletes it. */
cJSON *config_to_json(const struct config *config);

#endif
