#include "record.h"

#include "util/text.h"

bool record_reads_power(const struct display *display)
{
    const struct sicp_model *model = display->values.model;
    return sicp_model_reads_power(model) &&
           (model != display->context->fallback ||
            values_freshness(&display->values, sicp_model_power(model))->has_worked);
}

void record_notify(struct display *display, enum display_event event, usec_t now)
{
    if (event == DISPLAY_CHANGED) {
        display->has_unreported_values = false;
    }
    display->context->on_event(display->context->listener, display, event, now);
}

void record_notice(const struct display *display, enum notice_kind kind, enum log_level level,
                   const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    display->context->notice(display->context->listener,
                             &(struct notice){kind, level, display->id, text});
}

void record_flush_values(struct display *display, usec_t now)
{
    if (display->has_unreported_values) {
        record_notify(display, DISPLAY_CHANGED, now);
    }
}

void record_set_value(struct display *display, const struct sicp_property *property, int value,
                      usec_t now)
{
    if (values_set(&display->values, property, value, now)) {
        condition_on_change(&display->condition, &display->values, property, now,
                            display->context->warm_up);
        record_notify(display, DISPLAY_CHANGED, now);
    }
}

void record_drop_readings(struct display *display, usec_t now)
{
    const struct sicp_model *model = display->values.model;
    for (size_t i = 1; i < model->property_count; i++) {
        if (!model->properties[i].write) {
            record_set_value(display, &model->properties[i], SICP_UNKNOWN, now);
        }
    }
}

void record_show_power(struct display *display, usec_t now)
{
    const struct sicp_property *power = sicp_model_power(display->values.model);
    int before = values_get(&display->values, power);
    int value = power_value(&display->power);
    enum display_phase phase_before = display->shown_phase;
    display->shown_phase = power_phase(&display->power);
    record_set_value(display, power, value, now);
    if (display->shown_phase != phase_before) {
        record_notify(display, DISPLAY_CHANGED, now);
    }
    if (value == before) {
        return;
    }
    if (before == SICP_OFF || value == SICP_OFF) {
        record_drop_readings(display, now);
    }
    if (before == SICP_OFF) {
        values_mark_stale_but_power(&display->values, now);
    }
    if (value == SICP_ON) {
        record_notify(display, DISPLAY_SWITCHED_ON, now);
    }
}

void record_power_event(struct display *display, enum power_event event, usec_t now)
{
    power_apply(&display->power, event, now);
    record_show_power(display, now);
}
