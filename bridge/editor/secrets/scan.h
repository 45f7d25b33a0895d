/* Finds secrets by patterns in the text, where no parser helps: in comments and broken files. */
#ifndef SICP2MQTT_EDITOR_SECRETS_SCAN_H
#define SICP2MQTT_EDITOR_SECRETS_SCAN_H

#include "config/passwords.h"

/* `bare` marks an unquoted value of a broken file. Spans come in any order, and may overlap. */
typedef void secrets_scan_listener(void *context, struct span span, bool bare);

/* `comment` must lie within one line. */
void secrets_scan_comment(const char *text, struct span comment, secrets_scan_listener *listener,
                          void *context);

/* Reports too much rather than too little: with hundreds of passwords, the whole text. */
void secrets_scan_broken_file(const char *text, secrets_scan_listener *listener, void *context);

#endif
