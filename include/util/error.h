/* A sentence for the user, which names the cause of a failure and, where it can, the cure. */
#ifndef SICP2MQTT_UTIL_ERROR_H
#define SICP2MQTT_UTIL_ERROR_H

#include "util/common.h"
#include "util/fault_code.h"

struct error {
    enum fault_code code;
    char text[1024];
};

/* Both return false, so that a function can end with `return error_set(...)`. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2); /* as FAULT_OTHER */
bool error_set_coded(struct error *error, enum fault_code code, const char *format, ...)
    PRINTF_LIKE(3);

/* Puts the place of the failure and a colon before the sentence, keeps the code, returns false. */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

#endif
