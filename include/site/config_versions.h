/*
 * The configurations of one run, one after the other. It owns them.
 *
 * Displays, and work that is under way, point into models. So a model that has not changed must not
 * move: a new configuration is given the old model in place of its own copy. An old configuration
 * lasts only while it lends one, so there are never more of them than there are models.
 */
#ifndef SICP2MQTT_SITE_CONFIG_VERSIONS_H
#define SICP2MQTT_SITE_CONFIG_VERSIONS_H

#include "config/config.h"

struct config_versions;

/* Both take over the configuration. */
struct config_versions *config_versions_new(struct config *first);
void config_versions_add(struct config_versions *config_versions, struct config *next);

/* Once nobody uses an earlier configuration: frees those that lend no model to the newest. */
void config_versions_prune(struct config_versions *config_versions);
void config_versions_free(struct config_versions *config_versions);

#endif
