/*
 * Owns the configurations of one run: the one in force, and older ones that are still needed.
 *
 * Displays, and work that is under way, point into models. So a model that a reload leaves
 * unchanged must keep its address: the new configuration points to the old one's model instead of
 * its own copy. An old configuration is kept only while one of its models is used in that way.
 */
#ifndef SICP2MQTT_SITE_CONFIG_VERSIONS_H
#define SICP2MQTT_SITE_CONFIG_VERSIONS_H

#include "config/config.h"

struct config_versions;

/* These two take ownership of the configuration. */
struct config_versions *config_versions_new(struct config *first);
void config_versions_add(struct config_versions *config_versions, struct config *next);

/* Frees the older configurations whose models the newest does not use. Call it after a reload. */
void config_versions_prune(struct config_versions *config_versions);
void config_versions_free(struct config_versions *config_versions);

#endif
