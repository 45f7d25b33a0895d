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

struct lineage;

/* Both take over the configuration. */
struct lineage *lineage_new(struct config *first);
void lineage_add(struct lineage *lineage, struct config *next);

/* Once nobody uses an earlier configuration: frees those that lend no model to the newest. */
void lineage_prune(struct lineage *lineage);
void lineage_free(struct lineage *lineage);

#endif
