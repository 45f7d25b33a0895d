/* What there is to choose from when setting up. The caller deletes each list. */
#ifndef SICP2MQTT_WEB_API_SETUP_API_H
#define SICP2MQTT_WEB_API_SETUP_API_H

#include "config/config.h"

/* This machine's serial ports, each with the chain that is on it. */
cJSON *catalogue_ports(const struct config *config);

cJSON *catalogue_models(const struct config *config);

#endif
