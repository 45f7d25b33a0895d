/* What is known about a device, whichever kind it is. None of these changes anything. */
#ifndef SICP2MQTT_SITE_DEVICE_H
#define SICP2MQTT_SITE_DEVICE_H

#include "site/site.h"

/* Whether only an earlier run knew of it, or it is forgotten. */
bool device_is_gone(const struct device *device);

/* Whether there is something true to say yet: not while a display, or a member, is first asked. */
bool device_is_settled(const struct device *device);

/* A chain's port is open, a display answers, or any member of a group does. */
bool device_is_online(const struct device *device);

/*
 * Of a display or a group. A group is starting while any member is, or waits for its turn; else on
 * if any is on; and unreachable only if all are.
 */
enum display_phase device_phase(const struct device *device);

/* False for a display whose model is still the stand-in. */
bool device_is_identified(const struct device *device);

/* NULL for a chain, and for what is gone. Valid until the device's `info_revision` next changes. */
const struct sicp_model *device_model(const struct device *device);
const struct sicp_source_names *device_source_names(const struct device *device);

struct device_name {
    char text[256];
};
struct device_name device_name(const struct device *device);

/* Whether commands may write the property. */
bool device_may_write(const struct device *device, const struct sicp_property *property);

#endif
