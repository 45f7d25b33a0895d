/* What the broker holds of each device, as far as we know, and what it is still owed. */
#ifndef SICP2MQTT_MQTT_RETAINED_CACHE_H
#define SICP2MQTT_MQTT_RETAINED_CACHE_H

#include "site/site.h"

/* One device's. It owns what it points to. */
struct retained {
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
    unsigned shape;       /* as announced */
    uint32_t *properties; /* likewise, the hash of each one's name and description */
    size_t property_count;
    uint64_t state_hash;
    bool state_doubted; /* a command has failed, which a subscriber may have taken as done */
};

/* Starts zeroed but for `site`, which must outlive it. */
struct mirror {
    struct site *site;
    struct retained *devices; /* by index */
    size_t count;
    size_t recalled_bytes; /* kept at any time, so an upper bound of what is kept now */
    bool impatient;        /* a state no longer waits for its info */
};

/* It is then as new, as for another broker. */
void mirror_free(struct mirror *mirror);

/* Valid until the site next gains a device. */
struct retained *mirror_of(struct mirror *mirror, const struct device *device);

/* Its topics have been cleared. Its list of entities stays, in case they must be cleared again. */
void mirror_clear(struct mirror *mirror, const struct device *device);

/* Whether a topic below the base topic could be a device's info, state or status. */
bool mirror_has_topic(const char *topic);

/*
 * Takes in a message that an earlier run left retained, which is the bridge's only memory, and
 * hands it to the site. `topic` is below the base topic. They may come in any order, and at any
 * time: a device that is announced already is then owed again. Only the first on each topic counts,
 * and for that it returns true.
 */
bool mirror_recall(struct mirror *mirror, const char *topic, const char *payload, size_t length);

/* Whether both its info and its state have come. */
bool mirror_has_recalled(struct mirror *mirror, const struct device *device);

/* From now on, a state is handed on even if its info has not come. */
void mirror_stop_waiting(struct mirror *mirror);

#endif
