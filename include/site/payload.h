/* The documents that every front end shows. The caller deletes each. */
#ifndef SICP2MQTT_SITE_PAYLOAD_H
#define SICP2MQTT_SITE_PAYLOAD_H

#include "site/site.h"

/* These two need a device that has a model. With `blank`, all but power and phase is null. */
cJSON *payload_info(const struct device *device);
cJSON *payload_state(const struct device *device, bool blank);

/* `info` in two steps, as most of it is `properties`. The second takes those over. */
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

/* Of a device that is gone, as it last was but unreachable and of unknown power; or NULL. */
cJSON *payload_last_state(const struct device *device);

cJSON *payload_stats(const struct site_chain *chain);

/* The result of reading or writing a Set ID. `explanation` may be NULL. */
cJSON *payload_set_id(enum chain_outcome outcome, int id, const char *explanation);

#endif
