#include "change_model.h"

#include "util/text.h"

static bool same_commands(const struct sicp_property *a, const struct sicp_property *b)
{
    return a->type == b->type && a->index == b->index && text_equals(a->write, b->write) &&
           text_equals(a->read, b->read) && text_equals(a->read_data, b->read_data);
}

/* The value of `own` that has the same code in a frame as `value` of `old`, or SICP_UNKNOWN. */
static int translate(const struct sicp_property *old, int value, const struct sicp_property *own)
{
    if (value == SICP_UNKNOWN || !same_commands(old, own)) {
        return SICP_UNKNOWN;
    }
    for (size_t i = 0; i < own->options.count; i++) {
        if (text_equals(own->options.items[i].code, old->options.items[value].code)) {
            return (int)i;
        }
    }
    bool fits = own->type == SICP_NUMBER && value >= own->min && value <= own->max;
    return fits || sicp_property_is_time(own) ? value : SICP_UNKNOWN;
}

static void carry_values_over(struct display *display, const struct sicp_model *model,
                              bool is_configured, usec_t now)
{
    int values[SICP_MAX_PROPERTIES];
    size_t count = model->property_count;
    for (size_t i = 1; i < count; i++) {
        const struct sicp_property *own = &model->properties[i];
        const struct sicp_property *old = sicp_model_find(display_model(display), own->name, NULL);
        values[i] = old ? translate(old, display_value(display, old), own) : SICP_UNKNOWN;
    }
    display_configure(display, model, is_configured, now);
    for (size_t i = 1; i < count; i++) {
        if (values[i] != SICP_UNKNOWN) {
            display_inherit(display, &model->properties[i], values[i], now);
        }
    }
}

bool change_model(struct display *display, const struct sicp_model *configured,
                  const struct sicp_library *library, usec_t now)
{
    const struct sicp_model *model = configured;
    if (!model && display_is_identified(display)) {
        model = sicp_library_find(library, display_model(display)->name, NULL);
    }
    model = model ? model : library->unidentified;
    bool is_configured = configured != NULL;
    if (model != display_model(display)) {
        carry_values_over(display, model, is_configured, now);
    } else if (is_configured != display_model_is_configured(display)) {
        display_configure(display, model, is_configured, now);
    } else {
        return false;
    }
    return true;
}
