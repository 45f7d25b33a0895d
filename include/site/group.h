/*
 * A group, seen as one display: it has the properties that all its members have, with the values
 * that all of them take. Members whose model is not known yet have no say in that.
 */
#ifndef SICP2MQTT_SITE_GROUP_H
#define SICP2MQTT_SITE_GROUP_H

#include "site/site.h"

struct group *group_new(struct device *device, const struct config_group *config);
void group_free(struct group *group);

const struct config_group *group_config(const struct group *group);
struct device *group_member(const struct group *group, size_t position);

/* Follows the members' models, and counts each change in its device's `shape`. */
const struct sicp_model *group_model(struct group *group);

/* Whether `property`, of the group's model, stands for the whole layout of a wall. */
bool group_is_wall_switch(const struct group *group, const struct sicp_property *property);

/*
 * Power is ON if any member is on. Another value is known only if all members that are online
 * agree on it.
 */
int group_value(const struct group *group, const struct sicp_property *property);

/* Likewise, once the writes that are waiting are done. */
int group_intended_value(const struct group *group, const struct sicp_property *property);

bool group_is_settled(const struct group *group); /* all members are */
bool group_is_online(const struct group *group);  /* any member is */

#endif
