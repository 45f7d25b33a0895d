/*
 * What a later run must know of a device, as a JSON document for storage. The documents are a
 * stored format: docs/storage.md describes them, and keys may be added but never changed.
 */
#ifndef SICP2MQTT_SITE_SNAPSHOT_H
#define SICP2MQTT_SITE_SNAPSHOT_H

#include "site/site.h"

/* The caller deletes these documents. The device must not be forgotten. */
cJSON *snapshot_of_device(const struct device *device);
cJSON *snapshot_of_bridge(const struct site *site);

/* Two numbers that change with the device's snapshot, and cost far less than the document. */
struct snapshot_digest {
    uint64_t essential; /* of what no display could tell again, which must be stored soon */
    uint64_t rest;
};
struct snapshot_digest snapshot_digest(const struct device *device);

/* Restore the bridge, then the groups, and then the rest. `snapshot` may be NULL, or of any shape.
 */
void snapshot_restore_bridge(struct site *site, const cJSON *snapshot);
void snapshot_restore_device(struct device *device, const cJSON *snapshot);

#endif
