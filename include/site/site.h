/*
 * The installation as its users see it: chains, displays and groups, each a device with a path.
 *
 * The site knows no front end. Each front end observes it (observer.h), reads it (device.h,
 * payload.h) and commands it (command.h). Only site/ writes to the structs below, and reading
 * changes nothing. Like all of site/, this is for the loop's thread alone, and has no clock and no
 * I/O.
 */
#ifndef SICP2MQTT_SITE_SITE_H
#define SICP2MQTT_SITE_SITE_H

#include "config/config.h"
#include "site/problem.h"

enum device_kind {
    DEVICE_CHAIN,
    DEVICE_DISPLAY,
    DEVICE_GROUP,
};

/*
 * A chain, display or group that has or once had a path. The site owns each device, and keeps it at
 * one address until the site is freed: a path that is removed or forgotten, and then comes back,
 * has the same device.
 */
struct device {
    struct device *next; /* a chain comes before its displays */
    struct site *site;
    size_t index; /* from 0 and never reused, for front ends to file their own notes under */
    char *path;   /* "lobby", "lobby/001" or "group/wall" */
    enum device_kind kind;
    int id; /* of a display */

    /* The device's place in the configuration. A member that does not apply is NULL or false. */
    struct site_chain *chain; /* its own, or a display's */
    const struct config_display *configured;
    struct group *group;
    struct tile *tiles; /* a display's places in the walls that list it */
    bool in_group;

    /* What is wanted of walls; see devices/wall.h. */
    bool has_left_wall; /* of a display, until it is seen to show the whole picture */
    int wall_in_use;    /* of a wall: SICP_ON, SICP_OFF or SICP_UNKNOWN */

    /* Problems, changes and hours. */
    struct problem_record *problems;   /* one for each kind, or NULL while there has been none */
    struct followed_display *followed; /* of a display that has a model; see change/settings.h */
    int64_t seconds_on; /* of a display, as far as they are stored; negative without storage */
    enum problem_kind reported_problem; /* what the last change of its problem led to */

    /* What an earlier run or configuration has left. */
    bool was_starting;   /* of a display, when the last run ended; until it answers */
    int64_t restored_at; /* the `known_at` of the newest state that was restored; see restore.h */
    int64_t changed_at;  /* the site's, as of this device's last change in this run */
    struct last_known *last_known; /* what was last known, for while it is gone; or NULL */

    /* Observers compare these numbers to learn what has changed. */
    uint64_t revision;      /* grows whenever its info, its status or its state may have changed */
    unsigned info_revision; /* grows when its name, its properties or the like may have */
    bool forgotten; /* it does not exist for users, unless it is found or configured again */

    const struct sicp_model *last_model; /* of a display, as of `info_revision` */
};

enum site_port_state {
    SITE_PORT_IS_UNTRIED,
    SITE_PORT_IS_OPEN,
    SITE_PORT_IS_DOWN,
    SITE_PORT_IS_REPLACED, /* a reload has closed the port, and the new one is yet to be tried */
};

struct site_chain {
    struct site *site;
    const struct config_chain *config;
    struct chain *engine;
    struct device *device;
    struct device *displays[SICP_ID_MAX + 1]; /* by ID; each may be NULL, or forgotten */
    enum site_port_state port_state;
    char *port_fault;           /* the cause and the cure, while the port is down */
    int scan_progress;          /* percent; 100 unless a scan is under way */
    struct chain_stats sampled; /* at the end of the last period of statistics */
    usec_t sampled_at;
    double line_load;  /* percent, over that period */
    double reply_time; /* milliseconds, over that period; negative without a reply */
};

struct group {
    const struct config_group *config;
    struct device **members; /* as many as `config` has, in its order */
    struct tile *tiles;      /* of a wall, one for each member; otherwise NULL */
    struct sicp_model model; /* what they have in common; replaced when one changes its own */
    struct arena arena;      /* owns the model's parts */
};

/* What the site asks of the program that runs it. Any function may be NULL. */
struct site_host {
    void *context;

    /* The chains have new work, so their drivers must call chain_advance(). The site never asks
     * from within a chain's listener, so a frame may be written at once. */
    void (*wake_lines)(void *context);

    /* A command wants the configuration read again. The call comes in the middle of that command,
     * so the host must reload later, and then call reload_answer(). */
    void (*reload)(void *context);

    /* A blink is about to change a display, so its put-back should be stored within a moment. The
     * call comes from within a chain's listener, so the host must do that later. */
    void (*store_soon)(void *context);
};

enum site_state {
    SITE_RUNNING,
    SITE_REBUILDING, /* site_reconfigure() is adding devices, so the site is not fit to be read */
};

enum site_storage {
    SITE_STORAGE_IS_UNUSED,
    SITE_STORAGE_IS_LOADING,
    SITE_STORAGE_IS_USED, /* which includes that it fails */
};

struct site {
    enum site_state state;
    struct site_host host;
    const struct config *config;
    struct site_chain *chains; /* as the configuration has them; they move when it changes */
    struct device **groups;    /* in the order of the configuration too */
    struct device *devices;    /* the forgotten ones too */
    struct device **end;
    size_t device_count;
    struct observer *observers;
    struct reload_requests *reload_requests;
    struct staggers *staggers;
    struct date_time date_time; /* as the host last gave it, which was at `date_time_at` */
    usec_t date_time_at;
    struct error *broker_fault;      /* see site_set_broker_fault() */
    struct problem_record *problems; /* the bridge's own */
    uint64_t problems_revision;      /* grows whenever the list of problems changes */
    enum problem_kind reported_problem;
    enum site_storage storage;
    char *storage_fault;     /* the cause and the cure, or NULL */
    uint64_t usage_revision; /* grows whenever a display's payload_usage() changes */
    usec_t commanded_at;     /* when a command last came, or one of its writes went out */
    int64_t changed_at;      /* see restore.h for these three */
    int64_t merged_at;
    char *undated_run;
    bool has_been_on_broker; /* in this run, so that every change is published */
    bool is_stopping;
    const char *page_url; /* where people find the page, or NULL; the host sets and owns it */
};

/* Skips forgotten devices. */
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
 * Changes what differs, and leaves the rest undisturbed. `config` must have been added to the same
 * config_versions as the last one. A chain that `config` lacks is freed, so close its port first.
 * Afterwards the caller opens the new ports, and wakes the lines. No listener may call this.
 */
void site_reconfigure(struct site *site, const struct config *config, usec_t now);

/*
 * A new site has no host, and refuses to reload. A host leaves by setting a zeroed one, which it
 * must do before the site is freed. Commands that wait for a reload then end as unavailable.
 */
void site_set_host(struct site *site, struct site_host host);

/* For whoever has given a chain work. command_execute() and the like call this themselves. */
static inline void site_wake_lines(const struct site *site)
{
    if (site->host.wake_lines) {
        site->host.wake_lines(site->host.context);
    }
}

/* Enough to put back a full chain, and well within the 10 s that Docker gives a stop. */
#define SITE_PUT_BACK_TIME SECONDS(4)

/* For a host that is about to stop: ends every identify. Returns whether the lines should run a
 * moment longer, to put displays back. Call it again until it returns false, or that time is up. */
bool site_end_blinks(struct site *site);

/* Ends all commands as unavailable. Every observer must have been freed. */
void site_free(struct site *site);

/* The chain's port was opened, and `fault` is NULL; or the port was lost, or would not open. */
void site_port_changed(struct site_chain *chain, const struct error *fault, usec_t now);

/* A reload gives the chain another port. The chain's work ends as unavailable. */
void site_port_replaced(struct site_chain *chain);

/*
 * Hands the site the date and time. Call it at the start, after a reload, and every few seconds,
 * because the wall clock jumps. Chains with `sync_clock` keep their displays' clocks on this time.
 */
void site_set_date_time(struct site *site, struct date_time date_time, usec_t now);

/* The date and time at `now`, counted on from what the site was last handed. */
static inline struct date_time site_date_time(const struct site *site, usec_t now)
{
    return (struct date_time){site->date_time.since_epoch + (now - site->date_time_at),
                              site->date_time.utc_offset};
}

/* The time for a chain's listener. A chain that is idle, or has yet to start, lags behind. */
static inline usec_t site_chain_now(const struct site_chain *chain)
{
    return usec_max(chain_now(chain->engine), chain->site->date_time_at);
}

/* A setting or a wall has changed, so what is known of the device is newer than any earlier copy.
 */
static inline void device_note_change(struct device *device, usec_t now)
{
    struct site *site = device->site;
    site->changed_at = device->changed_at =
        usec_max(site->changed_at + 1, site_date_time(site, now).since_epoch / MILLISECONDS(1));
}

/* The broker's fault, which is copied, or NULL if the broker works or none is wanted. */
void site_set_broker_fault(struct site *site, const struct error *fault);

/* How storage stands. `fault`, which is copied, is NULL while it works. */
void site_set_storage(struct site *site, enum site_storage storage, const char *fault);

/* Raises a display's `seconds_on`. A lower number is ignored. */
void site_raise_usage(struct device *display, int64_t seconds_on);

/* Judges every device's problems, and reports the changes that are due. Call it every second. */
void site_advance(struct site *site, usec_t now);

/* The bridge is about to stop. Reports the changes that were held back, such as a slider's. */
void site_stop(struct site *site);

/* Ends a period of statistics on every chain, and tells the observers. */
void site_sample(struct site *site, usec_t now);

#endif
