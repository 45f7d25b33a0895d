/*
 * Makes the connection to the broker, on a thread of its own, because lookups and Paho's clean-up
 * block. It tries every address of the name, and finds out why each one fails. One in a process.
 */
#ifndef SICP2MQTT_MQTT_DIALLER_H
#define SICP2MQTT_MQTT_DIALLER_H

#include "config/config.h"

/* Copies what it needs, because a try cannot be called off and may last until the process ends. */
void dialler_prepare(const struct config_mqtt *config, const char *will_topic);

/* Ends in INBOX_CONNECTED or INBOX_REFUSED. Until then, call neither this nor paho.h. */
void dialler_start(void);

#endif
