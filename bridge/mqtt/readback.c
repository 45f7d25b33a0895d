#include "readback.h"

#include "site/device.h"
#include "site/payload.h"
#include "site/topic.h"

#include <string.h>

#define QUIET_PERIOD MILLISECONDS(100)
#define MISSING_TIMEOUT SECONDS(3)
#define OWN_INFO_TIMEOUT SECONDS(10) /* an access list may withhold it for ever */
#define TIMEOUT_WITH_STORAGE SECONDS(1)
#define REPEAT_PERIOD SECONDS(1)

/* Under a base topic that others use too, anything can look like a chain. */
#define MAX_BRANCHES 256

/* The first level below the base topic: "group", and then each chain, configured or not. */
static const char *branch_at(const struct site *site, size_t position)
{
    if (position == 0) {
        return "group";
    }
    for (const struct device *device = site->devices; device; device = device->next) {
        if (device->kind == DEVICE_CHAIN && --position == 0) {
            return device->path;
        }
    }
    return NULL;
}

typedef void subscription_change(struct client *client, const char *filter);

static void apply(const struct readback *readback, subscription_change *change, const char *branch,
                  const char *rest)
{
    char filter[512];
    text_format(filter, sizeof filter, "%s/%s/%s", client_config(readback->client)->base_topic,
                branch, rest);
    change(readback->client, filter);
}

static void apply_to_branch(const struct readback *readback, subscription_change *change,
                            const char *branch)
{
    for (size_t i = 0; i < TOPIC_LEAF_COUNT; i++) {
        char rest[16];
        text_format(rest, sizeof rest, "+/%s", topic_leaf_names[i]);
        apply(readback, change, branch, rest);
    }
}

/* Older access lists do not let the bridge read this topic. */
static void subscribe_if_allowed(struct client *client, const char *filter)
{
    client_subscribe_as(client, filter, SUBSCRIPTION_OPTIONAL);
}

/* Hours only grow, so a new or an older database goes on from the broker's. */
static void apply_to_usage(const struct readback *readback, subscription_change *change,
                           const char *branch)
{
    if (readback->cache->is_newer && readback->cache->site->storage != SITE_STORAGE_IS_UNUSED) {
        apply(readback, change == client_subscribe ? subscribe_if_allowed : change, branch,
              "+/" PAYLOAD_USAGE_LEAF);
    }
}

/* Step 0 finds the chains, and each further step reads a branch. Returns false past the last. */
static bool apply_step(const struct readback *readback, subscription_change *change, size_t step)
{
    if (step == 0) {
        apply(readback, change, "+", topic_leaf_names[TOPIC_STATUS]);
        return true;
    }
    const char *branch = step <= MAX_BRANCHES ? branch_at(readback->cache->site, step - 1) : NULL;
    if (branch) {
        apply_to_branch(readback, change, branch);
        apply_to_usage(readback, change, branch);
    }
    return branch != NULL;
}

static void ask_for_own_info(const struct readback *readback)
{
    client_subscribe(readback->client, echo_check_topic(readback->echo_check));
}

/* Asks for one branch at a time, because a broker drops what exceeds its queue for a client. */
static bool ask_for_more(struct readback *readback, usec_t now)
{
    if (readback->step == 0) {
        /* The session has asked for the last run's info. A broker may look that up only after its
         * SUBACK, so this run's info replaces it no sooner than now. */
        echo_check_publish_info(readback->echo_check);
    }
    if (apply_step(readback, client_subscribe, readback->step)) {
        readback->step++;
    } else if (!readback->asked_all) {
        ask_for_own_info(readback);
        readback->asked_all = true;
        readback->asked_at = readback->repeated_at = now;
    } else {
        return false;
    }
    readback->progress_at = now;
    return true;
}

static bool is_stored(const struct retained_cache *cache, const struct device *device)
{
    return device->restored_at && !cache->is_newer && cache->site->storage == SITE_STORAGE_IS_USED;
}

static bool is_all_stored(const struct retained_cache *cache)
{
    bool any = false;
    FOR_EACH_DEVICE (device, cache->site) {
        if (device_model(device) && !is_stored(cache, device)) {
            return false;
        }
        any |= device_model(device) != NULL;
    }
    return any;
}

/* A chain with no known display counts as incomplete: an earlier scan may have found some. */
static bool lacks_something(struct retained_cache *cache, const char *branch)
{
    size_t length = strlen(branch);
    bool any = strcmp(branch, "group") == 0;
    FOR_EACH_DEVICE (device, cache->site) {
        if (strncmp(device->path, branch, length) == 0 && device->path[length] == '/') {
            any = true;
            if (!device_is_gone(device) && !is_stored(cache, device) &&
                retained_cache_get(cache, device)->restored != CACHED_BOTH) {
                return true;
            }
        }
    }
    return !any;
}

/* Returns whether anything is missing. A repeated SUBSCRIBE brings its retained messages again. */
static bool look_for_missing(const struct readback *readback, bool repeat)
{
    bool missing = false;
    const struct site *site = readback->cache->site;
    for (size_t i = 0; readback->found_earlier_run && i <= site->config->chain_count; i++) {
        const char *branch = i ? site->config->chains[i - 1].name : "group";
        if (lacks_something(readback->cache, branch)) {
            missing = true;
            if (repeat) {
                apply_to_branch(readback, client_subscribe, branch);
            }
        }
    }
    return missing;
}

static bool awaits_own_info(const struct readback *readback)
{
    return !readback->heard_own && client_config(readback->client)->echo;
}

static usec_t end_of_waiting(const struct readback *readback)
{
    usec_t wait = look_for_missing(readback, false) ? MISSING_TIMEOUT : QUIET_PERIOD;
    usec_t end = readback->progress_at + readback->lag + wait;
    if (awaits_own_info(readback)) {
        end = usec_max(end, readback->asked_at + OWN_INFO_TIMEOUT);
    }
    return is_all_stored(readback->cache) ? usec_min(end, readback->asked_at + TIMEOUT_WITH_STORAGE)
                                          : end;
}

static void finish(const struct readback *readback)
{
    for (size_t step = 0; step < readback->step; step++) {
        apply_step(readback, client_unsubscribe, step);
    }
    if (awaits_own_info(readback) && !is_all_stored(readback->cache)) {
        log_write(LOG_WARNING,
                  "the broker does not hand back the retained %s, so new subscribers get no state, "
                  "and without the database "
                  "values may not survive a restart. Turn its retained messages on, and let this "
                  "user read what it writes",
                  echo_check_topic(readback->echo_check));
    }
}

bool readback_advance(struct readback *readback, usec_t now, usec_t *again_at)
{
    *again_at = NEVER; /* the broker's answer comes first */
    if (!client_is_in_sync(readback->client) || ask_for_more(readback, now)) {
        return false;
    }
    usec_t end = end_of_waiting(readback);
    if (now >= end) {
        finish(readback);
        return true;
    }
    if (now >= readback->repeated_at + REPEAT_PERIOD) {
        readback->repeated_at = now;
        look_for_missing(readback, true);
        if (awaits_own_info(readback)) {
            echo_check_publish_info(readback->echo_check);
            ask_for_own_info(readback);
        }
    }
    *again_at = usec_min(end, readback->repeated_at + REPEAT_PERIOD);
    return false;
}

void readback_on_retained(struct readback *readback, usec_t now)
{
    readback->found_earlier_run = true;
    readback->progress_at = now;
}

void readback_on_own_info(struct readback *readback, usec_t now)
{
    if (readback->asked_all && !readback->heard_own) {
        readback->heard_own = true;
        readback->lag = now - readback->asked_at;
        readback->progress_at = now;
    }
}
