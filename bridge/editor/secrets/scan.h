/* Finding secrets by their looks, where no parser helps: in comments, and in a broken file. */
#ifndef SICP2MQTT_EDITOR_SECRETS_SCAN_H
#define SICP2MQTT_EDITOR_SECRETS_SCAN_H

#include "config/passwords.h"

/* `bare` is for a whole value that has no quotes. Spans come in any order, and may overlap. */
typedef void secrets_scan_listener(void *context, struct span span, bool bare);

/* `comment` is within one line. */
void secrets_scan_comment(const char *text, struct span comment, secrets_scan_listener *listener,
                          void *context);

/* Hides too much rather than too little: all of a text that teems with passwords. */
void secrets_scan_broken_file(const char *text, secrets_scan_listener *listener, void *context);

#endif
