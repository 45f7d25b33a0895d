/* Usernames and passwords, for the broker and the page, wherever they were given. */
#ifndef SICP2MQTT_CONFIG_LOGIN_H
#define SICP2MQTT_CONFIG_LOGIN_H

#include "fields.h"

/* For FIELD_TEXT. Unlike other text, a password keeps the spaces around it. */
field_reader login_read_password;

/*
 * If `path` is set, loads `*password` from that file, which the key password_file of `section`
 * names. Fails if `*password` is set too. A password from a file is never empty.
 */
bool login_load_password(struct reader *reader, const struct node *section, const char *path,
                         const char **password);

/* Loads password_file and prepares `login_advice`, once the keys of `mqtt` have been read. */
bool login_complete(struct reader *reader, const struct node *mqtt);

#endif
