/* A chain's engine as part of the site: what it reports goes to devices, tickets and the log. */
#ifndef SICP2MQTT_SITE_RELOAD_CHAIN_LISTENER_H
#define SICP2MQTT_SITE_RELOAD_CHAIN_LISTENER_H

#include "site/site.h"

/* `chain` must have its `struct site_chain` whenever the engine is used, or freed. */
struct chain *chain_listener_new_engine(struct device *chain,
                                        const struct chain_settings *settings);

#endif
