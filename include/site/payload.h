/* The documents that every front end shows. The caller deletes each document. */
#ifndef SICP2MQTT_SITE_PAYLOAD_H
#define SICP2MQTT_SITE_PAYLOAD_H

#include "site/site.h"

/* The device must have a model. With `blank`, every property but power is null. */
cJSON *payload_info(const struct device *device);
cJSON *payload_state(const struct device *device, bool blank);

/*
 * payload_info() in two steps, for a caller that reuses `properties`, which is most of the text.
 * payload_info_around() takes ownership of `properties`.
 */
cJSON *payload_properties(const struct device *device);
cJSON *payload_info_around(const struct device *device, cJSON *properties);

/* Displays of one kind have the same `properties`. A kind means nothing after a reload. */
struct payload_kind {
    const struct sicp_model *model;
    const void *source_names;
    bool may_reset;
};
struct payload_kind payload_kind_of(const struct device *display);
bool payload_is_same_kind(struct payload_kind a, struct payload_kind b);

/* The last state of a device that is gone, but unreachable and with power unknown. May be NULL. */
cJSON *payload_last_state(const struct device *device);

/* The last name of a device that is gone. NULL if the device is not gone, or is forgotten. */
cJSON *payload_gone(const struct device *device);

/* The count of all problems, and a list of the gravest. */
#define PAYLOAD_MAX_PROBLEMS 200
cJSON *payload_problems(const struct site *site);

/* A display's hours on, in whole tenths. NULL if they are not counted, or it is forgotten. */
#define PAYLOAD_USAGE_LEAF "usage"
#define PAYLOAD_USAGE_STEP 360 /* seconds */
cJSON *payload_usage(const struct device *device);

cJSON *payload_stats(const struct site_chain *chain);

/* The result of reading or writing a Set ID. `explanation` may be NULL. */
cJSON *payload_set_id(enum chain_outcome outcome, int id, const char *explanation);

#endif
