/*
 * How a front end follows the site: changed devices, events, and the results of its own commands.
 *
 * Changes are not queued: an observer only knows which devices it has yet to look at. So a slow
 * observer costs no memory, holds nobody up, and then sees the newest state alone.
 */
#ifndef SICP2MQTT_SITE_OBSERVER_H
#define SICP2MQTT_SITE_OBSERVER_H

#include "site/event.h"
#include "site/site.h"

struct observer;

/* The end of one command. Its strings last only for the call. */
struct observer_result {
    uint64_t tag;     /* the command's */
    const char *path; /* of what it was for, which need not exist */
    enum chain_outcome outcome;
    const char *payload; /* JSON */
};

/*
 * These functions are called in the middle of the site's work. They may read the site, but must not
 * command it, nor make or free an observer. Any of them may be NULL.
 */
struct observer_listener {
    void *context;
    void (*changed)(void *context); /* observer_next() has something */
    void (*result)(void *context, const struct observer_result *result);
    void (*event)(void *context, const struct site_event *event);
    void (*sampled)(void *context); /* every chain has new statistics */

    /* Every frame on every line, hundreds in a second: return at once if nobody is watching. */
    void (*frame)(void *context, const struct site_chain *chain, const struct sicp_frame *frame,
                  bool sent);
    void (*scanned)(void *context, const struct site_chain *chain); /* `scan_progress` has moved */

    /* The site has another `config`. Pointers into the last one, and to its chains, end here. */
    void (*reloaded)(void *context);
};

/*
 * To a new observer, every device counts as changed. `origin`, which is copied, names the sender of
 * a command that fails: "/api" gives "/api/lobby/001/result" in the log.
 */
struct observer *observer_new(struct site *site, const char *origin,
                              struct observer_listener listener);

void observer_set_origin(struct observer *observer, const char *origin);

/* Whether any of the observer's commands has yet to end. */
bool observer_awaits_results(const struct observer *observer);

/* The observer's commands are still carried out, but their results go nowhere. */
void observer_free(struct observer *observer);

/*
 * Returns a device that is new, changed or forgotten since it was last returned, or NULL. Devices
 * come round robin in the site's order, so that one that changes often cannot hold back the rest.
 */
const struct device *observer_next(struct observer *observer);

/* Marks this device as seen, out of turn. Returns false if it had not changed. */
bool observer_take(struct observer *observer, const struct device *device);

#endif
