/*
 * The installation as MQTT's users see it: chains, displays and groups, each a device with a topic.
 * No I/O but the log: the MQTT layer hands it messages, and asks it for payloads.
 */
#ifndef SICP2MQTT_SITE_SITE_H
#define SICP2MQTT_SITE_SITE_H

#include "config/config.h"

enum device_kind {
    DEVICE_CHAIN,
    DEVICE_DISPLAY,
    DEVICE_GROUP,
};

/* What the broker holds of a device, as far as we know. The publisher keeps this up. */
struct retained {
    char *entities; /* JSON, the platform of each Home Assistant entity by its key; or NULL */
    cJSON *info;    /* an earlier run's, only while that run's state is being read back */
    char *state;    /* what to leave as the state of a device that is gone, or NULL */
    bool says_online;
    bool state_outdated; /* holds values that the present model does not list */
    bool announced;
    unsigned shape; /* as announced */
    uint64_t state_hash;
};

struct device {
    struct device *next; /* a chain comes before its displays */
    struct site *site;
    enum device_kind kind;
    char *path;               /* below the base topic: "lobby", "lobby/001" or "group/wall" */
    struct site_chain *chain; /* its own or its display's; NULL if that is no longer configured */
    int id;
    const struct config_display *configured; /* or NULL */
    bool in_group;
    struct group *group; /* NULL if it is no longer configured */

    const struct sicp_model *last_model;
    unsigned shape; /* grows whenever its properties change */
    bool changed;   /* its status or state may differ from what was published */
    bool owed;      /* everything about it is to be published, changed or not */
    bool forgotten; /* everything about it is to be cleared, and then it is removed */
    struct retained retained;
};

struct site_chain {
    struct site *site;
    const struct config_chain *config;
    struct chain *engine;
    struct device *device;
    struct device *displays[SICP_ID_MAX + 1];
    bool port_tried;
    struct chain_stats sampled; /* at the end of the last period of statistics */
    usec_t sampled_at;
    double line_load;  /* percent, over that period */
    double reply_time; /* milliseconds, likewise; negative without a reply */
};

struct site_listener {
    void *context;
    /* Some device has one of its flags set. Must not change the site. */
    void (*changed)(void *context);
    /* A command is over. Must not change the site. */
    void (*result)(void *context, const char *topic, const char *payload);
};

struct site {
    const struct config *config;
    struct site_listener listener; /* its functions may be NULL */
    struct site_chain *chains;     /* as many as the configuration has */
    struct device **groups;        /* likewise */
    struct device *devices;
    struct device **end;
    size_t device_count;
    struct device *awaited; /* a display whose state somebody is waiting for, or NULL */
    usec_t awaited_since;
    unsigned reshapes; /* how often any display has changed its model */
};

#define FOR_EACH_DEVICE(name, site)                                                                \
    for (struct device * (name) = (site)->devices; (name); (name) = (name)->next)

/* `config` must outlive the site. Its chains start with their ports closed. */
struct site *site_new(const struct config *config, usec_t now);
void site_free(struct site *site);

struct site_path {
    char text[128];
};
struct site_path site_display_path(const char *chain, int id);

/* The device of this display, made if need be. */
struct device *site_display(struct site_chain *chain, int id);

struct site_chain *site_find_chain(const struct site *site, const char *name);
struct device *site_find(const struct site *site, const char *path);
struct device *site_add(struct site *site, enum device_kind kind, const char *path);
void site_remove(struct device *device);

/* Marks the device as changed, and the groups that it may be in. */
void site_touch(struct device *device);

/* The chain's port was opened, or lost, or would not open. */
void site_port_changed(struct site_chain *chain);

/* Ends a period of statistics. */
void site_sample(struct site_chain *chain, usec_t now);

#endif
