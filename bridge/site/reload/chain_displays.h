/* Which displays a chain has under its configuration, and what that says of each. */
#ifndef SICP2MQTT_SITE_RELOAD_CHAIN_DISPLAYS_H
#define SICP2MQTT_SITE_RELOAD_CHAIN_DISPLAYS_H

#include "site/site.h"

/*
 * Whether a display that a chain has is to stay; either configuration is NULL if it lacks the
 * chain. One that a scan has found beside a list stays, since nothing about it has changed.
 */
bool chain_displays_keeps(const struct config_chain *before, const struct config_chain *after,
                          int id);

/*
 * These are the steps for one chain, in order. `before` is its last configuration, or NULL if the
 * chain is new. Only the last two end commands.
 */

/* Gives the chain the devices that an earlier chain of its name had. */
void chain_displays_adopt(struct site_chain *chain);

/* Adds the displays that are listed, or that a chain without a list has had. */
void chain_displays_add_configured(struct site_chain *chain, const struct config_chain *before);

/* Adds a display, unless the chain has it. It starts from what was last known of it. */
struct device *chain_displays_add(struct site_chain *chain, int id);

/* Removes the displays that have lost their place, and gives the others their models. */
void chain_displays_update(struct site_chain *chain, const struct config_chain *before);

/* For a chain that is no longer configured: removes its displays, and frees its engine. */
void chain_displays_remove_all(struct site_chain *chain);

#endif
