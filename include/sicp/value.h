/* Values as people write and read them. */
#ifndef SICP2MQTT_SICP_VALUE_H
#define SICP2MQTT_SICP_VALUE_H

#include "sicp/model.h"
#include "util/json.h"
#include "util/text.h"

#define SICP_MAX_NAME 64 /* bytes in the name of an option, or in a user's name for it */

/* A user's own names for one display's sources. Functions take NULL for no such names. */
struct sicp_source_names {
    const struct sicp_source_name {
        const char *source;
        const char *shown;
    } * items;
    size_t count;
};

/* What the words in a command can refer to. */
struct sicp_value_context {
    const struct sicp_source_names *source_names;
    int current;     /* for TOGGLE, or SICP_UNKNOWN */
    int time_of_day; /* for "now", or SICP_UNKNOWN */
};

/*
 * Reads a value in any spelling that has one meaning. Otherwise returns SICP_UNKNOWN, with an
 * `error` that says what is allowed and how to say each meaning. Nothing is clamped, and only the
 * noise of floating point is rounded away. `context` may be NULL.
 */
int sicp_value_parse(const struct sicp_property *property, const char *text,
                     const struct sicp_value_context *context, struct error *error);

/* Reads a change of a number, with or without a sign. The step is within a million either way. */
bool sicp_value_parse_step(const struct sicp_property *number, const char *text, int *step,
                           struct error *error);

/* The value `step` away from `from`, which stops at the ends of the number's range. */
int sicp_value_step(const struct sicp_property *number, int from, int step);

/* The option that goes by `name`, the user's or the model's, or SICP_UNKNOWN. */
int sicp_value_find_option(const struct sicp_property *property, const char *name,
                           const struct sicp_source_names *source_names);

struct sicp_value_text {
    char text[SICP_MAX_NAME + 1];
};

/* The one spelling that state uses for a known value. */
struct sicp_value_text sicp_value_format(const struct sicp_property *property, int value,
                                         const struct sicp_source_names *source_names);

/* Adds the value under the property's name: a number, a string, or null for SICP_UNKNOWN. */
void sicp_value_add_json(cJSON *object, const struct sicp_property *property, int value,
                         const struct sicp_source_names *source_names);

/* These add the list "options" and the object "source_names", unless that would be empty. */
void sicp_value_add_options(cJSON *object, const struct sicp_property *property,
                            const struct sicp_source_names *source_names);
void sicp_value_add_source_names(cJSON *object, const struct sicp_source_names *source_names);

/* Appends what the property takes, such as "0 to 100" or "HDMI1, HDMI2". */
void sicp_value_describe(struct text *text, const struct sicp_property *property,
                         const struct sicp_source_names *source_names);

#endif
