/*
 * Restores what an earlier run knew, from the documents of payload.h. Anyone may have written
 * those, so a value that does not fit is skipped. A restored value never replaces one that this run
 * has already learnt or restored. The caller keeps ownership of the documents.
 */
#ifndef SICP2MQTT_SITE_RESTORE_H
#define SICP2MQTT_SITE_RESTORE_H

#include "site/site.h"

/* The device at `path`, added if need be. NULL if it is forgotten, or the path is not valid. */
struct device *restore_device(struct site *site, const char *path);

void restore_info(const struct device *device, const cJSON *info);

/*
 * `info`, which may be NULL, is the one that went with `state`. A device that is gone keeps both.
 * Returns false if `state` holds a value that the device would not show today.
 */
bool restore_state(struct device *device, const cJSON *info, const cJSON *state);

#endif
