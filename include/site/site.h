/*
 * The installation as its users see it: chains, displays and groups, each a device with a path.
 *
 * It knows no front end. Each of those follows it (observer.h), reads it (device.h, payload.h) and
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

/*
 * Whatever has or once had a path. The site owns it, and keeps it at one address for as long as it
 * lasts itself: a path that is removed or forgotten, and then comes back, has the same device.
 */
struct device {
    struct device *next; /* a chain comes before its displays */
    struct site *site;
    size_t index; /* from 0 and never reused, for front ends to file their own notes under */
    enum device_kind kind;
    char *path; /* "lobby", "lobby/001" or "group/wall" */
    int id;     /* of a display */

    /* Its place in the configuration. Each is NULL or false where it has none. */
    struct site_chain *chain; /* its own, or a display's */
    const struct config_display *configured;
    bool in_group;
    struct group *group;

    /* What observers go by. */
    unsigned shape;    /* grows whenever its name, its properties or the like may have changed */
    uint64_t revision; /* grows with that, and whenever its status or state may have changed */
    bool forgotten;    /* it does not exist for users, unless it is found or configured again */

    const struct sicp_model *last_model; /* of a display, as of `shape` */
    struct remains *remains;             /* what was last known, for while it is gone; or NULL */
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
    struct site_chain *chains; /* as the configuration has them; they move when it changes */
    struct device **groups;    /* likewise */
    struct device *devices;    /* the forgotten ones too */
    struct device **end;
    size_t device_count;
    struct observer *observers;
    struct reloads *reloads;
    const char *page_url; /* where people find the page, or NULL; the host sets and owns it */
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

/* `config` must last until the site has another. Its chains start with their ports closed. */
struct site *site_new(const struct config *config, usec_t now);

/*
 * Changes what differs, and leaves the rest undisturbed. `config` must come of the same lineage.h
 * as the last, which is not needed afterwards. The engine of a chain that is not in it is freed,
 * so stop driving that first. The caller then wakes the lines. Not from a listener.
 */
void site_reconfigure(struct site *site, const struct config *config, usec_t now);

/* What `config` says of the chain of that name, or NULL if it would be removed. */
const struct config_chain *site_find_config(const struct config *config, const char *name);

/* Ends all commands as unavailable. Every observer must have been freed. */
void site_free(struct site *site);

/* The chain's port was opened, or lost, or would not open. */
void site_port_changed(struct site_chain *chain);

/* For the chains with `sync_clock`. Call it every few seconds, and then wake the lines. */
void site_tell_time(struct site *site, int time_of_day, usec_t now);

/* Ends a period of statistics on every chain, and tells the observers. */
void site_sample(struct site *site, usec_t now);

#endif
