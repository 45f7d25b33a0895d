/* The documents that every front end shows. The caller deletes each. */
#ifndef SICP2MQTT_SITE_PAYLOAD_H
#define SICP2MQTT_SITE_PAYLOAD_H

#include "site/site.h"

/* These two need a device that has a model. With `blank`, all but power and phase is null. */
cJSON *payload_info(const struct device *device);
cJSON *payload_state(const struct device *device, bool blank);

/* Of a device that is gone, as it last was but unreachable and of unknown power; or NULL. */
cJSON *payload_last_state(const struct device *device);

cJSON *payload_stats(const struct site_chain *chain);

/* The result of reading or writing a Set ID. `explanation` may be NULL. */
cJSON *payload_set_id(enum chain_outcome outcome, int id, const char *explanation);

#endif
