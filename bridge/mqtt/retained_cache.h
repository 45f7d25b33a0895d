/* What the broker retains of each device, as far as we know, and what must still be published. */
#ifndef SICP2MQTT_MQTT_RETAINED_CACHE_H
#define SICP2MQTT_MQTT_RETAINED_CACHE_H

#include "site/site.h"

/* Which of an earlier run's documents about a device have come. Each waits for the other. */
enum cached_documents {
    CACHED_NEITHER = 0,
    CACHED_INFO = 1,
    CACHED_STATE = 2,
    CACHED_BOTH = CACHED_INFO | CACHED_STATE,
};

enum cached_status {
    CACHED_STATUS_UNKNOWN, /* none has been read back or published */
    CACHED_STATUS_OFFLINE,
    CACHED_STATUS_ONLINE,
};

enum cached_state {
    CACHED_STATE_VALID,
    CACHED_STATE_OUTDATED, /* an earlier run's, with values that the present model does not list */
    CACHED_STATE_STALE,    /* a command has failed, which a subscriber may have taken as done */
};

/* To announce a device is to publish all its topics, changed or not. */
enum announcement {
    ANNOUNCEMENT_NONE,
    ANNOUNCEMENT_FIRST_DUE,
    ANNOUNCEMENT_DONE,
    ANNOUNCEMENT_REPEAT_DUE,
};

/* Starts zeroed, and owns what it points to. */
struct cached_device {
    enum cached_documents restored;
    enum cached_status status;
    enum cached_state state;
    enum announcement announcement;
    char *waiting_info;
    char *waiting_state;
    char *entities; /* JSON, the platform of each Home Assistant entity by its key; or NULL */

    /* What was last published. */
    unsigned info_revision;
    uint32_t *properties; /* the hash of each property's name and description */
    size_t property_count;
    uint64_t state_hash;
};

static inline bool cached_is_announced(const struct cached_device *cached)
{
    return cached->announcement >= ANNOUNCEMENT_DONE;
}

/* Makes an announcement of the device due. */
static inline void cached_mark_dirty(struct cached_device *cached)
{
    cached->announcement =
        cached_is_announced(cached) ? ANNOUNCEMENT_REPEAT_DUE : ANNOUNCEMENT_FIRST_DUE;
}

/* Starts zeroed but for `site`, which must outlive it. */
struct retained_cache {
    struct site *site;
    struct cached_device *devices; /* by index */
    size_t count;
    size_t restored_bytes; /* all that was ever kept, so an upper bound of what is kept now */
    int64_t known_at;      /* of the retained documents; see site/restore.h */
    bool is_newer;         /* the broker has what storage lacks */
    bool readback_over;    /* a state no longer waits for its info */
};

/* Leaves the cache empty, and fit to be used for another broker. */
void retained_cache_free(struct retained_cache *cache);

/* The entry is valid until the site next gains a device. */
struct cached_device *retained_cache_get(struct retained_cache *cache, const struct device *device);

/* Notes that the device's topics were cleared. Its entities stay listed, to be cleared again. */
void retained_cache_clear(struct retained_cache *cache, const struct device *device);

/* Whether a topic below the base topic could be a device's info, state, status or usage. */
bool retained_cache_has_topic(const char *topic);

/*
 * Hands the site a message that an earlier run left retained.
 * `topic` is below the base topic. Messages may come in any order and at any time; a device that is
 * already announced becomes dirty. Only the first message on each topic counts, and returns true.
 */
bool retained_cache_restore(struct retained_cache *cache, const char *topic, const char *payload,
                            size_t length);

/* Takes the bridge/info that an earlier run left retained, which dates that run's documents. */
void retained_cache_restore_bridge(struct retained_cache *cache, const char *payload,
                                   size_t length);

/* From now on, a state is restored even if its info has not come. */
void retained_cache_stop_waiting(struct retained_cache *cache);

#endif
