/* Finding secrets by their looks, where no parser helps: in comments, and in a broken file. */
#ifndef SICP2MQTT_EDITOR_SNIFF_H
#define SICP2MQTT_EDITOR_SNIFF_H

#include "util/common.h"

struct span {
    size_t start;
    size_t end;
};

/* `bare` is for a whole value that has no quotes. Spans come in any order, and may overlap. */
typedef void sniff_listener(void *context, struct span span, bool bare);

/* `comment` is within one line. */
void sniff_comment(const char *text, struct span comment, sniff_listener *listener, void *context);

/* Hides too much rather than too little: all of a text that teems with passwords. */
void sniff_broken_file(const char *text, sniff_listener *listener, void *context);

/* Whether a key is "password", or what people write in its place. */
bool sniff_is_password_key(const char *key, size_t length);

/* What follows "password:" or "password=" at the start of any word in `value`. Empty if none. */
struct span sniff_run_on_password(const char *value);

/* The password in [scheme://]user:password@host, as the bridge cuts it. Empty if there is none. */
struct span sniff_url_password(const char *url, size_t length);

#endif
