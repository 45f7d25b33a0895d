/* What counts as a secret in a configuration's text, for the loader and the editor alike. */
#ifndef SICP2MQTT_CONFIG_PASSWORDS_H
#define SICP2MQTT_CONFIG_PASSWORDS_H

#include "config/node.h"

struct span {
    size_t start;
    size_t end;
};

/* Whether a key is "password", or what people write in its place. */
bool passwords_is_key(const char *key, size_t length);

/* Whether the value of `key` is a broker's URL, which may hold a password even without "://". */
bool passwords_is_url_key(const char *key);

/* Whether `value` is what a secret key, such as password or url, has in the section `mqtt`. */
bool passwords_is_broker_secret(const struct node *mqtt, const struct node *value);

/* What follows "password:" or "password=" at the start of any word in `value`. Empty if none. */
struct span passwords_find_run_on(const char *value);

/* The password in [scheme://]user:password@host, as the bridge cuts it. Empty if there is none. */
struct span passwords_find_in_url(const char *url, size_t length);

/* Whether `value` may hold a password. This is looser than the two functions that find one. */
bool passwords_may_be_in(const char *value);

#endif
