/*
 * A group, seen as one display: it has the properties that all its members have, with the values
 * that all of them take. Members whose model is not known yet are left out of that.
 */
#ifndef SICP2MQTT_SITE_DEVICES_GROUP_H
#define SICP2MQTT_SITE_DEVICES_GROUP_H

#include "site/site.h"

/* The members' devices must exist. group_free() takes NULL too. */
struct group *group_new(const struct site *site, const struct config_group *config);
void group_free(struct group *group);

bool group_has(const struct group *group, const struct device *display);

/* Call this when a member's model has changed. It frees the properties of the group's old model. */
void group_rebuild(struct group *group);

/* Whether `property`, of the group's model, stands for the whole layout of a wall. */
bool group_is_wall_switch(const struct group *group, const struct sicp_property *property);

/* The member's own property of that name, or NULL. */
const struct sicp_property *group_member_property(const struct device *member, const char *name);

/* Which of the member's options a command with `name` would pick, or SICP_UNKNOWN. */
int group_member_option(const struct device *member, const struct sicp_property *own,
                        const char *name);

#endif
