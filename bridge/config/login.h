/* The broker's username and password, wherever they were given. */
#ifndef SICP2MQTT_CONFIG_LOGIN_H
#define SICP2MQTT_CONFIG_LOGIN_H

#include "fields.h"

#define LOGIN_MAX_PASSWORD 4096

/* Once the keys of `mqtt` have been read: loads password_file, and prepares `login_advice`. */
bool login_complete(struct reader *reader, const struct node *mqtt);

#endif
