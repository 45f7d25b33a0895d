/* Helpers around cJSON, with a parser that is safe for untrusted input. */
#ifndef SICP2MQTT_UTIL_JSON_H
#define SICP2MQTT_UTIL_JSON_H

#include "util/error.h"

#include <cjson/cJSON.h>

#define JSON_MAX_DEPTH 8

/* Makes cJSON allocate through memory_new(), so that building a document cannot fail. */
void json_init(void);

/*
 * Parses exactly `length` bytes. Refuses what cJSON alone would let through or cut short: invalid
 * UTF-8, NULs (escaped too), trailing bytes and deep nesting. The caller deletes the result.
 */
cJSON *json_parse(const char *bytes, size_t length, struct error *error);

/* The string under `key`, or NULL. `object` may be NULL or of any type. */
const char *json_get_string(const cJSON *object, const char *key);

/* The whole number under `key`, or 0 unless it is from 0 to 2^53. `object` is as above. */
int64_t json_get_count(const cJSON *object, const char *key);

/* Adds a formatted string to `object`. */
void json_add_format(cJSON *object, const char *key, const char *format, ...) PRINTF_LIKE(3);

/* Adds `string` unless it is NULL. */
void json_add_optional(cJSON *object, const char *key, const char *string);

/* Adds `string`, or null if it is NULL. */
void json_add_nullable(cJSON *object, const char *key, const char *string);

/* Appends an empty object to `array`, and returns that object. */
cJSON *json_append_object(cJSON *array);

/* Deletes `document` and returns its compact text, to be released with free(). */
char *json_finish(cJSON *document);

#endif
