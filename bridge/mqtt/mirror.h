/* What the broker holds of each device, as far as we know, and what it is still owed. */
#ifndef SICP2MQTT_MQTT_MIRROR_H
#define SICP2MQTT_MQTT_MIRROR_H

#include "site/site.h"

/* One device's. It owns its strings and its document. */
struct retained {
    char *entities; /* JSON, the platform of each Home Assistant entity by its key; or NULL */
    cJSON *info;    /* an earlier run's, only while that run's state is being read back */
    char *state;    /* what to leave as the state of a device that is gone, or NULL */
    bool says_online;
    bool state_outdated; /* an earlier run's holds values that the present model does not list */
    bool owed;           /* everything about it is to be published, changed or not */
    bool announced;
    unsigned shape; /* as announced */
    uint64_t state_hash;
};

/* Starts zeroed but for `site`, which must outlive it. */
struct mirror {
    struct site *site;
    struct retained *devices; /* by index */
    size_t count;
};

void mirror_free(struct mirror *mirror);

/* Valid until the site next gains a device. */
struct retained *mirror_of(struct mirror *mirror, const struct device *device);

/* The broker holds nothing of the device any more. */
void mirror_clear(struct mirror *mirror, const struct device *device);

/*
 * Takes in a message that an earlier run left retained, which is the bridge's only memory, and
 * hands it to the site. `topic` is below the base topic. A device's info must precede its state.
 */
void mirror_recall(struct mirror *mirror, const char *topic, const char *payload, size_t length);

/* Lets go of the info that was kept for reading state. */
void mirror_release_info(struct mirror *mirror);

#endif
