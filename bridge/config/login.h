/* The broker's username and password, wherever they were given. */
#ifndef SICP2MQTT_CONFIG_LOGIN_H
#define SICP2MQTT_CONFIG_LOGIN_H

#include "fields.h"

#define LOGIN_MAX_PASSWORD 4096

/* Reads the password from the file at `path`, which `place` names. It is never empty. */
bool login_load_password(struct reader *reader, const struct node *place, const char *path,
                         const char **password);

/* Once the keys of `mqtt` have been read: loads password_file, and prepares `login_advice`. */
bool login_complete(struct reader *reader, const struct node *mqtt);

#endif
