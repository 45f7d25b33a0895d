/* What the broker holds of each device, as far as we know, and what it is still owed. */
#ifndef SICP2MQTT_MQTT_RETAINED_CACHE_H
#define SICP2MQTT_MQTT_RETAINED_CACHE_H

#include "site/site.h"

/* One device's. It owns what it points to. */
struct cached_device {
    char *entities; /* JSON, the platform of each Home Assistant entity by its key; or NULL */

    /* Which of an earlier run's messages have come. Info and state each wait for the other. */
    bool has_info;
    bool has_state;
    bool has_status; /* or ours has replaced it */
    char *waiting_info;
    char *waiting_state;

    bool says_online;
    bool state_outdated; /* an earlier run's holds values that the present model does not list */
    bool owed;           /* everything about it is to be published, changed or not */
    bool announced;
    unsigned info_revision; /* as announced */
    uint32_t *properties;   /* likewise, the hash of each one's name and description */
    size_t property_count;
    uint64_t state_hash;
    bool state_doubted; /* a command has failed, which a subscriber may have taken as done */
};

/* Starts zeroed but for `site`, which must outlive it. */
struct retained_cache {
    struct site *site;
    struct cached_device *devices; /* by index */
    size_t count;
    size_t restored_bytes; /* kept at any time, so an upper bound of what is kept now */
    bool readback_over;    /* a state no longer waits for its info */
};

/* It is then as new, as for another broker. */
void retained_cache_free(struct retained_cache *cache);

/* Valid until the site next gains a device. */
struct cached_device *retained_cache_get(struct retained_cache *cache, const struct device *device);

/* Its topics have been cleared. Its list of entities stays, in case they must be cleared again. */
void retained_cache_clear(struct retained_cache *cache, const struct device *device);

/* Whether a topic below the base topic could be a device's info, state or status. */
bool retained_cache_has_topic(const char *topic);

/*
 * Takes in a message that an earlier run left retained, which is the bridge's only memory, and
 * hands it to the site. `topic` is below the base topic. They may come in any order, and at any
 * time: a device that is announced already is then owed again. Only the first on each topic counts,
 * and for that it returns true.
 */
bool retained_cache_restore(struct retained_cache *cache, const char *topic, const char *payload,
                            size_t length);

/* Whether both its info and its state have come. */
bool retained_cache_has_restored(struct retained_cache *cache, const struct device *device);

/* From now on, a state is handed on even if its info has not come. */
void retained_cache_stop_waiting(struct retained_cache *cache);

#endif
