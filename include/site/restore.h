/*
 * Restores what an earlier run knew, from the documents of payload.h. Anyone may have written
 * those, so a value that does not fit is skipped. The caller keeps ownership of the documents.
 *
 * Storage and the broker both hold such documents, and either may be the older: a broker saves only
 * now and then, and a database may come from a backup. So each copy has a `known_at`, or 0 if it is
 * sure to be no newer. A newer copy replaces what an older one has restored, and an older one only
 * fills gaps. No copy replaces what this run has learnt.
 *
 * `known_at` is the time of the last change, in milliseconds that never go back. Storage has one
 * for each device. The broker has only the site's `changed_at`, which counts if it is later than
 * `merged_at`: the last one that storage has seen on a broker.
 */
#ifndef SICP2MQTT_SITE_RESTORE_H
#define SICP2MQTT_SITE_RESTORE_H

#include "site/site.h"

/* The device at `path`, added if need be. NULL if it is forgotten, or the path is not valid. */
struct device *restore_device(struct site *site, const char *path);

/* The device at `path` if it is forgotten, or else NULL. */
const struct device *restore_find_forgotten(const struct site *site, const char *path);

/* An earlier run forgot the device, and the broker may not have heard. A live device stays. */
void restore_forgotten(struct site *site, const char *path);

/*
 * Takes the retained bridge/info of the last run that used the broker,
 * and returns the `known_at` of that run's documents.
 *
 * Releases up to 1.1.0 give no time. The site's `undated_run` is the last such run that the broker
 * has shown, or "" if it has shown none. So any other must have run since, after a downgrade.
 */
int64_t restore_bridge_info(struct site *site, const cJSON *info);

/* The broker has been read back, and now gets what this run knows. */
void restore_end(struct site *site);

void restore_info(const struct device *device, const cJSON *info);

/*
 * `info`, which may be NULL, is the one that went with `state`. A device that is gone keeps both.
 * Returns false if `state` holds a value that the device would not show today.
 */
bool restore_state(struct device *device, const cJSON *info, const cJSON *state, int64_t known_at);

void restore_usage(struct device *device, const cJSON *usage);

#endif
