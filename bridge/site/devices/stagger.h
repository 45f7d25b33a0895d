/* The groups' staggers: when each of their displays may be started, whoever asks. */
#ifndef SICP2MQTT_SITE_DEVICES_STAGGER_H
#define SICP2MQTT_SITE_DEVICES_STAGGER_H

#include "site/site.h"

/* Call this once the site has its new chains and groups. Earlier starts go on counting. */
void staggers_link(struct site *site);

/* Call this after the chains have been freed. */
void staggers_free(struct staggers *staggers);

/* Among displays that were asked at the same time, the group's now start in the group's order. */
void staggers_follow_order(struct staggers *staggers, const struct group *group);

/* Whether the display is in any group with a stagger. */
bool staggers_apply_to(const struct device *display);

#endif
