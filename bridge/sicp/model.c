#include "sicp/model.h"

#include "util/text.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define CLOCK_TOLERANCE 5 /* seconds */

const char *const sicp_type_names[] = {"switch", "choice", "number", "time",
                                       "clock",  "action", NULL};
const char *const sicp_poll_class_names[] = {"fast", "normal", "slow", NULL};

const struct sicp_model *sicp_library_find(const struct sicp_library *library, const char *name,
                                           struct error *error)
{
    for (size_t i = 0; i < library->count; i++) {
        if (text_same_name(library->models[i]->name, name)) {
            return library->models[i];
        }
    }
    if (error) {
        struct text names = {0};
        for (size_t i = 0; i < library->count; i++) {
            text_append_item(&names, library->models[i]->name);
        }
        error_set(error, "unknown model \"%s\"; the models are %s", text_excerpt(name).text,
                  names.data ? names.data : "not loaded yet");
        free(names.data);
    }
    return NULL;
}

const struct sicp_property *sicp_model_find(const struct sicp_model *model, const char *name,
                                            struct error *error)
{
    for (size_t i = 0; i < model->property_count; i++) {
        if (text_same_name(model->properties[i].name, name)) {
            return &model->properties[i];
        }
    }
    if (error) {
        struct text names = {0};
        text_append_item(&names, sicp_model_power(model)->name);
        for (size_t i = 1; i < model->property_count; i++) {
            text_append_item(&names, model->properties[i].name);
        }
        error_set(error, "model %s has no property \"%s\"; it has %s", model->name,
                  text_excerpt(name).text, names.data);
        free(names.data);
    }
    return NULL;
}

const struct sicp_property *sicp_model_find_stepped(const struct sicp_model *model,
                                                    const char *name)
{
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        char step_name[128];
        if (property->type != SICP_NUMBER || !property->write) {
            continue;
        }
        text_format(step_name, sizeof step_name, "%s_step", property->name);
        if (text_same_name(name, step_name)) {
            return sicp_model_find(model, name, NULL) ? NULL : property;
        }
    }
    return NULL;
}

const struct sicp_property *sicp_model_power(const struct sicp_model *model)
{
    return &model->properties[0];
}

bool sicp_model_reads_power(const struct sicp_model *model)
{
    return sicp_model_power(model)->read != NULL;
}

const struct sicp_property *sicp_model_liveness_read(const struct sicp_model *model)
{
    for (size_t i = 0; i < model->property_count; i++) {
        if (model->properties[i].read) {
            return &model->properties[i];
        }
    }
    return NULL;
}

enum sicp_poll_class sicp_model_poll_class(const struct sicp_model *model,
                                           const struct sicp_property *property)
{
    return property == sicp_model_liveness_read(model) ? SICP_POLL_FAST : property->poll;
}

size_t sicp_model_position(const struct sicp_model *model, const struct sicp_property *property)
{
    size_t position = (size_t)(property - model->properties);
    assert(position < model->property_count);
    return position;
}

bool sicp_property_is_power(const struct sicp_property *property)
{
    return strcmp(property->name, "power") == 0;
}

bool sicp_property_has_state(const struct sicp_property *property)
{
    return property->type != SICP_ACTION;
}

bool sicp_property_is_time(const struct sicp_property *property)
{
    return property->type == SICP_TIME || property->type == SICP_CLOCK;
}

int sicp_time_after(int time, usec_t elapsed)
{
    return (int)((time + elapsed / SECONDS(1)) % SICP_SECONDS_PER_DAY);
}

bool sicp_times_agree(int a, int b)
{
    int apart = abs(a - b);
    return apart <= CLOCK_TOLERANCE || apart >= SICP_SECONDS_PER_DAY - CLOCK_TOLERANCE;
}

int sicp_options_find(const struct sicp_options *options, const char *name)
{
    for (size_t i = 0; i < options->count; i++) {
        if (text_same_name(options->items[i].name, name)) {
            return (int)i;
        }
    }
    return SICP_UNKNOWN;
}
