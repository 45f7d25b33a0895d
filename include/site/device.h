/* What is known about a device, whichever kind it is, and its payloads. */
#ifndef SICP2MQTT_SITE_DEVICE_H
#define SICP2MQTT_SITE_DEVICE_H

#include "site/site.h"

/* The caller frees `<base>/<path>/<leaf>`. */
char *device_topic(const struct device *device, const char *leaf);

/* Whether only an earlier run's retained messages know of it. */
bool device_is_gone(const struct device *device);

/* Whether there is something true to say yet: not so while a display is first being asked. */
bool device_is_settled(const struct device *device);
bool device_is_online(const struct device *device);

/* False for a display whose model is still the stand-in. */
bool device_is_identified(const struct device *device);

/* NULL for a chain, and for what is gone. Valid until the site next changes. */
const struct sicp_model *device_model(const struct device *device);
const struct sicp_source_names *device_source_names(const struct device *device);

struct device_name {
    char text[256];
};
struct device_name device_name(const struct device *device);

/* Whether commands over MQTT may write the property. */
bool device_may_write(const struct device *device, const struct sicp_property *property);

/* The caller frees each of these. The first two need a device that has a model. */
char *device_format_info(const struct device *device);

/* With `blank`, every value but power is null. */
char *device_format_state(const struct device *device, bool blank);
char *device_format_stats(const struct site_chain *chain);

#endif
