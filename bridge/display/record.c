#include "record.h"

void record_notify(struct display *display, enum display_event event, usec_t now)
{
    if (event == DISPLAY_CHANGED) {
        display->has_unreported_values = false;
    }
    display->context->on_event(display->context->listener, display, event, now);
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
        record_notify(display, DISPLAY_CHANGED, now);
    }
}

/* Sensors are not polled in standby, so their last readings would go stale unnoticed. */
static void drop_readings(struct display *display, usec_t now)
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
        drop_readings(display, now);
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
