/*
 * A group, seen as one display: it has the properties that all its members have, with the values
 * that all of them take. Members whose model is not known yet have no say in that.
 */
#ifndef SICP2MQTT_SITE_GROUP_H
#define SICP2MQTT_SITE_GROUP_H

#include "site/site.h"

/* The members' devices must exist. The caller frees it, and may pass NULL for that. */
struct group *group_new(const struct site *site, const struct config_group *config);
void group_free(struct group *group);

bool group_has(const struct group *group, const struct device *display);

/* For when a member's model has changed. Ends the life of the old model's properties. */
void group_rebuild(struct group *group);

/* Whether `property`, of the group's model, stands for the whole layout of a wall. */
bool group_is_wall_switch(const struct group *group, const struct sicp_property *property);

/*
 * Power is ON if any member is on. Another value is known only if all members that are online
 * agree on it.
 */
int group_value(const struct group *group, const struct sicp_property *property);

/* Likewise, once the writes that are waiting are done. */
int group_intended_value(const struct group *group, const struct sicp_property *property);

#endif
