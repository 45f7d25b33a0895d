/* Whether a part of one configuration would show and do just what its counterpart in another does.
 */
#ifndef SICP2MQTT_SITE_RELOAD_CONFIG_EQUAL_H
#define SICP2MQTT_SITE_RELOAD_CONFIG_EQUAL_H

#include "config/config.h"

bool likeness_of_models(const struct sicp_model *a, const struct sicp_model *b);

/* These leave out what the engine takes care of: timing, models, and which displays there are. */
bool likeness_of_chains(const struct config_chain *a, const struct config_chain *b);

/* Either may be NULL. */
bool likeness_of_displays(const struct config_display *a, const struct config_display *b);

/* Apart from who its members are. */
bool likeness_of_groups(const struct config_group *a, const struct config_group *b);

#endif
