/*
 * The installation as its users see it: chains, displays and groups, each a device with a path.
 *
 * It knows no front end. Each of those follows it (follower.h), reads it (device.h, payload.h) and
 * commands it (command.h). Only site/ writes to the structs below, and reading changes nothing.
 * Like all of site/, this is for the loop's thread alone, and has no clock and no I/O but the log.
 */
#ifndef SICP2MQTT_SITE_SITE_H
#define SICP2MQTT_SITE_SITE_H

#include "config/config.h"

enum device_kind {
    DEVICE_CHAIN,
    DEVICE_DISPLAY,
    DEVICE_GROUP,
};

/* The site owns it, and keeps it at one address for as long as it lasts itself. */
struct device {
    struct device *next; /* a chain comes before its displays */
    struct site *site;
    size_t index; /* from 0 and never reused, for front ends to file their own notes under */
    enum device_kind kind;
    char *path;               /* "lobby", "lobby/001" or "group/wall" */
    struct site_chain *chain; /* its own or its display's; NULL if that is no longer configured */
    int id;
    const struct config_display *configured; /* or NULL */
    bool in_group;
    struct group *group; /* NULL if it is no longer configured */

    const struct sicp_model *last_model; /* of a display, as of `shape` */
    unsigned shape;                      /* grows whenever its properties change */
    uint64_t revision;                   /* grows whenever its status or state may have changed */
    bool forgotten;                      /* it does not exist for users, unless it is found again */
};

struct site_chain {
    struct site *site;
    const struct config_chain *config;
    struct chain *engine;
    struct device *device;
    struct device *displays[SICP_ID_MAX + 1]; /* by ID; each may be NULL, or forgotten */
    bool port_tried;
    int scan_progress;          /* percent; 100 unless a scan is under way */
    struct chain_stats sampled; /* at the end of the last period of statistics */
    usec_t sampled_at;
    double line_load;  /* percent, over that period */
    double reply_time; /* milliseconds, likewise; negative without a reply */
};

struct group {
    const struct config_group *config;
    struct device **members; /* as many as `config` has, in its order */
    struct sicp_model model; /* what they have in common; replaced when one changes its own */
    struct arena arena;      /* owns the model's parts */
};

struct site {
    const struct config *config;
    struct site_chain *chains; /* as many as the configuration has */
    struct device **groups;    /* likewise */
    struct device *devices;    /* the forgotten ones too */
    struct device **end;
    size_t device_count;
    struct follower *followers;
    struct reloads *reloads;
};

/* Passes over the forgotten ones. */
#define FOR_EACH_DEVICE(name, site)                                                                \
    for (struct device * (name) = site_skip_forgotten((site)->devices); (name);                    \
         (name) = site_skip_forgotten((name)->next))

static inline struct device *site_skip_forgotten(struct device *device)
{
    while (device && device->forgotten) {
        device = device->next;
    }
    return device;
}

/* `config` must outlive the site. Its chains start with their ports closed. */
struct site *site_new(const struct config *config, usec_t now);

/* Ends all commands as unavailable. Every follower must have been freed. */
void site_free(struct site *site);

/* The chain's port was opened, or lost, or would not open. */
void site_port_changed(struct site_chain *chain);

/* For the chains with `sync_clock`. Call it every few seconds, and then wake the lines. */
void site_tell_time(struct site *site, int time_of_day, usec_t now);

/* Ends a period of statistics on every chain, and tells the followers. */
void site_sample(struct site *site, usec_t now);

#endif
