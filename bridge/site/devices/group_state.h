/* A group's state, from that of its members. */
#ifndef SICP2MQTT_SITE_DEVICES_GROUP_STATE_H
#define SICP2MQTT_SITE_DEVICES_GROUP_STATE_H

#include "site/site.h"

/*
 * Power is ON if any member is on. A reading is combined as its property says, over the members
 * that are online and report one. Any other value is known only if all online members agree on it.
 */
int group_state_value(const struct group *group, const struct sicp_property *property);

/* The value that the group will have once the writes that are waiting are done. */
int group_state_intended_value(const struct group *group, const struct sicp_property *property);

#endif
