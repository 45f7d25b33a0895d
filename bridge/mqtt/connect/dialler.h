/*
 * Makes the connection to the broker, on a thread of its own, because lookups and Paho's clean-up
 * block. It tries every address of the name, and finds out why each one fails. One in a process.
 */
#ifndef SICP2MQTT_MQTT_CONNECT_DIALLER_H
#define SICP2MQTT_MQTT_CONNECT_DIALLER_H

#include "config/config.h"

/*
 * Ends in MQTT_CONNECTED or MQTT_REFUSED. Until then, call neither this nor paho.h. It copies
 * what it needs, because a try may last until the process ends.
 */
void dialler_start(const struct config_mqtt *config, const char *will_topic);

/* Has the try end sooner, but still in one of those two ways. A lookup is waited out. */
void dialler_cancel(void);

#endif
