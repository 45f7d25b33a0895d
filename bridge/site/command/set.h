/* The command `set`: checked whole, and then handed to the chains. */
#ifndef SICP2MQTT_SITE_COMMAND_SET_H
#define SICP2MQTT_SITE_COMMAND_SET_H

#include "plan.h"

/* Each returns CHAIN_OK if work was handed over, or else why not. CHAIN_INVALID sets `error`. */
enum chain_outcome setting_on_display(const struct order *order, struct device *display);
enum chain_outcome setting_on_group(const struct order *order, struct group *group);
enum chain_outcome setting_on_wildcard(const struct order *order, struct site_chain *chain);

#endif
