/*
 * Restores what an earlier run knew, from the documents of payload.h. Anyone may have written
 * those, so a value that does not fit is skipped. The caller keeps ownership of the documents.
 *
 * Storage and the broker both hold such documents, and either may be the older: a broker saves only
 * now and then, and a database may come from a backup. So each copy carries the site's
 * `changed_at`, which is the time of the last change in milliseconds, but never goes back. That is
 * the copy's `known_at`, or 0 if it has none. A newer copy replaces what an older one has restored,
 * and an older one only fills gaps. No copy replaces what this run has learnt.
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
 * Takes the retained bridge/info of the last run that used the broker, or NULL if there is none,
 * and returns the `known_at` of that run's documents.
 *
 * Releases up to 1.1.0 give no time. The site's `undated_run` is the last such run that the broker
 * has shown, or "" if it has shown none. So any other must have run since, after a downgrade.
 */
int64_t restore_bridge_info(struct site *site, const cJSON *info);

void restore_info(const struct device *device, const cJSON *info);

/*
 * `info`, which may be NULL, is the one that went with `state`. A device that is gone keeps both.
 * Returns false if `state` holds a value that the device would not show today.
 */
bool restore_state(struct device *device, const cJSON *info, const cJSON *state, int64_t known_at);

void restore_usage(struct device *device, const cJSON *usage);

#endif
