/* Adds, updates and removes a chain's displays to match its configuration. */
#ifndef SICP2MQTT_SITE_RELOAD_CHAIN_DISPLAYS_H
#define SICP2MQTT_SITE_RELOAD_CHAIN_DISPLAYS_H

#include "site/site.h"

/*
 * Whether a reload keeps the chain's display `id`. `before` or `after` is NULL if that
 * configuration lacks the chain. An unlisted display that a scan found stays, since nothing about
 * it has changed.
 */
bool chain_displays_keeps(const struct config_chain *before, const struct config_chain *after,
                          int id);

/*
 * The functions below are the steps of a reload for one chain, in order. `before` is its previous
 * configuration, or NULL if the chain is new. Only the last two can end commands that are under
 * way.
 */

/* Gives the chain the devices that an earlier chain of its name had. */
void chain_displays_adopt(struct site_chain *chain);

/* Adds the listed displays or, if there is no list, those that the chain had and did not forget. */
void chain_displays_add_configured(struct site_chain *chain, const struct config_chain *before);

/* Adds a display, unless the chain has it. The display starts with its last known values. */
struct device *chain_displays_add(struct site_chain *chain, int id);

/* Removes the displays that are not kept, and gives the others their models. */
void chain_displays_update(struct site_chain *chain, const struct config_chain *before);

/* For a chain that is no longer configured: removes its displays, and frees its engine. */
void chain_displays_remove_all(struct site_chain *chain);

#endif
