/* A sentence for the user, which names the cause of a failure and, where it can, the cure. */
#ifndef SICP2MQTT_UTIL_ERROR_H
#define SICP2MQTT_UTIL_ERROR_H

#include "util/common.h"
#include "util/fault_code.h"

struct error {
    enum fault_code code;
    /*
     * Where the error is in the bridge's own configuration file, counted from 1. Both are 0 for
     * any other error, including one in a variable, a flag or a model's file.
     */
    int line;
    int column;
    int cause_offset; /* see error_cause() */
    char text[1024];
};

/*
 * These replace the whole error. They return false, as error_prefix() does, so that a function can
 * end with `return error_set(...)`.
 */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2); /* as FAULT_OTHER */
bool error_set_coded(struct error *error, enum fault_code code, const char *format, ...)
    PRINTF_LIKE(3);

/*
 * Puts the place of the failure and a colon before the sentence. The code stays. The line and the
 * column become 0, because the sentence now starts with another place.
 */
bool error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* The sentence without its "file:line:column: ". If `line` is 0, that is the whole sentence. */
const char *error_cause(const struct error *error);

#endif
