/* What is known about a device, whichever kind it is. None of these changes anything. */
#ifndef SICP2MQTT_SITE_DEVICE_H
#define SICP2MQTT_SITE_DEVICE_H

#include "site/site.h"

/* Whether the device is only left over from an earlier run or configuration, or is forgotten. */
bool device_is_gone(const struct device *device);

/* False until the port has been tried, and the display, or each member, has answered or timed out.
 */
bool device_is_settled(const struct device *device);

/* Whether a chain's port is open, a display answers, or any member of a group does. */
bool device_is_online(const struct device *device);

/*
 * The phase of a display or a group. A group is starting while any member is starting or waits for
 * its turn. Otherwise the group is on if any member is on, and unreachable only if all are.
 */
enum display_phase device_phase(const struct device *device);

/* False for a display whose model is not known yet. */
bool device_is_identified(const struct device *device);

/* NULL for a chain, or a device that is gone. A model is valid until `info_revision` changes. */
const struct sicp_model *device_model(const struct device *device);
const struct sicp_source_names *device_source_names(const struct device *device);

struct device_name {
    char text[256];
};
struct device_name device_name(const struct device *device);

/* Whether commands may write the property. */
bool device_may_write(const struct device *device, const struct sicp_property *property);

#endif
