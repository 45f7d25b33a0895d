/* The command `set`: checked whole, and then handed to the chains. */
#ifndef SICP2MQTT_SITE_COMMAND_SET_H
#define SICP2MQTT_SITE_COMMAND_SET_H

#include "plan.h"

/* These return CHAIN_OK if the chains got the work. CHAIN_INVALID sets the command's error. */
enum chain_outcome set_on_display(const struct command *command, struct device *display);
enum chain_outcome set_on_group(const struct command *command, struct group *group);
enum chain_outcome set_on_wildcard(const struct command *command, struct site_chain *chain);

#endif
