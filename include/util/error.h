/* A sentence for the user, which names the cause of a failure and, where it can, the cure. */
#ifndef SICP2MQTT_UTIL_ERROR_H
#define SICP2MQTT_UTIL_ERROR_H

#include "util/common.h"

struct error {
    char text[1024];
};

/* Returns false, so that a function can end with `return error_set(...)`. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts the place of the failure, and a colon, before the sentence. Returns false too. */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

#endif
