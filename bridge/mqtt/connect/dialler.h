/*
 * Makes the connection to the broker, on a thread of its own, because lookups and Paho's clean-up
 * block. The dialler tries every address of the name, and finds out why each one fails.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_DIALLER_H
#define SICP2MQTT_MQTT_CONNECT_DIALLER_H

#include "config/config.h"

/*
 * Ends in MQTT_CONNECTED or MQTT_REFUSED in the inbox. Until then, call neither this function nor
 * paho.h. The arguments are copied, because a dial may last until the process ends.
 */
void dialler_start(const struct config_mqtt *config, const char *will_topic);

/* Ends the dial sooner, but still in one of those two ways. A lookup is waited out. */
void dialler_cancel(void);

#endif
