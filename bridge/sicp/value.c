#include "sicp/value.h"

#include "number_input.h"
#include "time_of_day.h"
#include "util/parse.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *shown_name(const struct sicp_property *property, size_t position,
                              const struct sicp_source_names *names)
{
    const char *name = property->options.items[position].name;
    if (names && strcmp(property->name, "source") == 0) {
        for (size_t i = 0; i < names->count; i++) {
            if (text_same_name(names->items[i].source, name)) {
                return names->items[i].shown;
            }
        }
    }
    return name;
}

/* "+1" and "-1" may ask for the next option or the one before, so they are not the option "1". */
static bool is_signed(const char *text)
{
    return (*text == '+' || *text == '-') && isdigit((unsigned char)text[1]);
}

static bool is_called(const char *name, const char *text)
{
    return text_same_name(name, text) && (!is_signed(text) || *name == *text);
}

static bool parse_on_or_off(const char *text, bool *on)
{
    return !is_signed(text) && parse_boolean(text, on);
}

static int parse_switch(const char *text, int current)
{
    bool on = false;
    if (strcasecmp(text, "toggle") == 0 && current != SICP_UNKNOWN) {
        return current == SICP_ON ? SICP_OFF : SICP_ON;
    }
    return parse_on_or_off(text, &on) ? on : SICP_UNKNOWN;
}

int sicp_value_find_option(const struct sicp_property *property, const char *name,
                           const struct sicp_source_names *source_names)
{
    /* The user's names come first, so that whatever state shows can be sent back. */
    for (size_t i = 0; i < property->options.count; i++) {
        if (is_called(shown_name(property, i, source_names), name)) {
            return (int)i;
        }
    }
    int position = sicp_options_find(&property->options, name);
    return position != SICP_UNKNOWN && is_called(property->options.items[position].name, name)
               ? position
               : SICP_UNKNOWN;
}

static int parse_option(const struct sicp_property *property, const char *text,
                        const struct sicp_source_names *names)
{
    int position = sicp_value_find_option(property, text, names);
    bool on = false;
    if (position == SICP_UNKNOWN && parse_on_or_off(text, &on)) {
        return sicp_options_find(&property->options, on ? "on" : "off");
    }
    return position;
}

static int parse_by_type(const struct sicp_property *property, const char *text,
                         const struct sicp_value_context *context)
{
    switch (property->type) {
    case SICP_SWITCH:
        return parse_switch(text, context->current);
    case SICP_NUMBER:
        return number_parse(property, text);
    case SICP_CLOCK:
        return strcasecmp(text, "now") == 0 ? context->time_of_day : time_of_day_parse(text);
    case SICP_TIME:
        return time_of_day_parse(text);
    default:
        return parse_option(property, text, context->source_names);
    }
}

int sicp_value_parse(const struct sicp_property *property, const char *text,
                     const struct sicp_value_context *context, struct error *error)
{
    static const struct sicp_value_context none = {NULL, SICP_UNKNOWN, SICP_UNKNOWN};
    context = context ? context : &none;
    int value = parse_by_type(property, text, context);
    if (value != SICP_UNKNOWN) {
        return value;
    }
    if (property->type == SICP_SWITCH && strcasecmp(text, "toggle") == 0) {
        error_set(error, "%s is not known, so it cannot be toggled; send ON or OFF",
                  property->name);
        return SICP_UNKNOWN;
    }
    struct text allowed = {0};
    sicp_value_describe(&allowed, property, context->source_names);
    if (property->type == SICP_NUMBER) {
        number_advise(&allowed, property, text);
    } else if (sicp_property_is_time(property)) {
        text_append(&allowed, "; write it as 19:30 or 7:30 PM, without a date or a time zone");
    }
    error_set(error, "\"%s\" is not a value of %s, which takes %s%s", text_excerpt(text).text,
              property->name, property->type == SICP_NUMBER ? "a whole number from " : "",
              allowed.data);
    free(allowed.data);
    return SICP_UNKNOWN;
}

bool sicp_value_parse_step(const struct sicp_property *number, const char *text, int *step,
                           struct error *error)
{
    return number_parse_step(number, text, step) ||
           error_set(error,
                     "\"%s\" is not a value of %s_step, which takes a whole number without "
                     "separators, such as 5 to raise %s and -5 to lower it",
                     text_excerpt(text).text, number->name, number->name);
}

int sicp_value_step(const struct sicp_property *number, int from, int step)
{
    int value = from + step < number->min ? number->min : from + step;
    return value > number->max ? number->max : value;
}

struct sicp_value_text sicp_value_format(const struct sicp_property *property, int value,
                                         const struct sicp_source_names *source_names)
{
    struct sicp_value_text result;
    if (sicp_property_is_time(property)) {
        text_format(result.text, sizeof result.text, "%02d:%02d:%02d", value / 3600,
                    value / 60 % 60, value % 60);
    } else if (property->type == SICP_NUMBER) {
        text_format(result.text, sizeof result.text, "%d", value);
    } else {
        text_format(result.text, sizeof result.text, "%s",
                    shown_name(property, (size_t)value, source_names));
    }
    return result;
}

void sicp_value_add_json(cJSON *object, const struct sicp_property *property, int value,
                         const struct sicp_source_names *source_names)
{
    if (value == SICP_UNKNOWN) {
        cJSON_AddNullToObject(object, property->name);
    } else if (property->type == SICP_NUMBER) {
        cJSON_AddNumberToObject(object, property->name, value);
    } else {
        cJSON_AddStringToObject(object, property->name,
                                sicp_value_format(property, value, source_names).text);
    }
}

void sicp_value_add_options(cJSON *object, const struct sicp_property *property,
                            const struct sicp_source_names *source_names)
{
    cJSON *list = property->options.count ? cJSON_AddArrayToObject(object, "options") : NULL;
    for (size_t i = 0; i < property->options.count; i++) {
        cJSON_AddItemToArray(list, cJSON_CreateString(shown_name(property, i, source_names)));
    }
}

void sicp_value_add_source_names(cJSON *object, const struct sicp_source_names *source_names)
{
    cJSON *map = source_names->count ? cJSON_AddObjectToObject(object, "source_names") : NULL;
    for (size_t i = 0; i < source_names->count; i++) {
        cJSON_AddStringToObject(map, source_names->items[i].source, source_names->items[i].shown);
    }
}

void sicp_value_describe(struct text *text, const struct sicp_property *property,
                         const struct sicp_source_names *source_names)
{
    if (sicp_property_is_time(property)) {
        text_append(text, "HH:MM:SS%s", property->type == SICP_CLOCK ? ", now" : "");
    } else if (property->type == SICP_NUMBER) {
        text_append(text, "%d to %d", property->min, property->max);
    } else if (property->type == SICP_SWITCH) {
        text_append(text, "ON, OFF");
    } else {
        for (size_t i = 0; i < property->options.count; i++) {
            text_append(text, "%s%s", i ? ", " : "", shown_name(property, i, source_names));
        }
    }
}
