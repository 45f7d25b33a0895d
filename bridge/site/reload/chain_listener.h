/* Listens to a chain's engine, and passes what it reports on to devices, results and observers. */
#ifndef SICP2MQTT_SITE_RELOAD_CHAIN_LISTENER_H
#define SICP2MQTT_SITE_RELOAD_CHAIN_LISTENER_H

#include "site/site.h"

/* `chain` must have its `struct site_chain` whenever the engine is used, or freed. */
struct chain *chain_listener_new_engine(struct device *chain,
                                        const struct chain_settings *settings);

#endif
