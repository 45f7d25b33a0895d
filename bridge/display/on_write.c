/* What a write, and what comes of it, means for a display's values and power. */
#include "record.h"

/* ---- Settings and actions ---- */

static void forget(struct display *display, const struct sicp_property *property, usec_t now)
{
    record_set_value(display, property, SICP_UNKNOWN, now);
    values_mark_learnt(&display->values, property);
}

void display_reset(struct display *display, usec_t now)
{
    const struct sicp_model *model = display->values.model;
    record_power_event(display, FACTORY_RESET, now);
    display->values.early_write_count = 0;
    for (size_t i = 0; i < model->property_count; i++) {
        forget(display, &model->properties[i], now);
    }
    values_mark_all_stale(&display->values, now);
}

void display_write_sent(struct display *display, const struct sicp_property *property, usec_t now)
{
    record_flush_values(display, now);
    record_notify(display,
                  sicp_property_has_state(property) ? DISPLAY_COMMANDED : DISPLAY_ACTION_SENT, now);
}

void display_write_acknowledged(struct display *display, const struct sicp_property *property,
                                int value, usec_t now)
{
    if (property->destructive) {
        display_reset(display, now);
    } else if (sicp_property_has_state(property)) {
        record_set_value(display, property, value, now);
        freshness_on_write(values_freshness(&display->values, property), true, now);
    }
}

void display_write_unconfirmed(struct display *display, const struct sicp_property *property,
                               int value, usec_t now)
{
    if (property->destructive) {
        display_reset(display, now);
    } else if (property->read) {
        freshness_on_write(values_freshness(&display->values, property), false, now);
    } else if (display_value(display, property) != value) {
        forget(display, property, now);
    }
}

void display_setting_applied(struct display *display, const struct sicp_property *property,
                             usec_t now)
{
    /* The display may yet load its stored settings over this one, as it finishes booting. */
    freshness_mark_stale(values_freshness(&display->values, property), display_settles_at(display));
    record_power_event(display, SETTING_APPLIED, now);
}

void display_setting_dropped(struct display *display, usec_t now)
{
    record_power_event(display, SETTING_DROPPED, now);
}

/* ---- Power ---- */

static void mark_liveness_stale(struct display *display, usec_t now)
{
    if (display->values.liveness) {
        freshness_mark_stale(values_freshness(&display->values, display->values.liveness), now);
    }
}

void display_settle(struct display *display, usec_t now)
{
    if (power_excuses_failure(&display->power) && display->presence.silences) {
        mark_liveness_stale(display, now);
    }
    if (!record_reads_power(display) && presence_is_answering(&display->presence) &&
        display_power(display) == SICP_ON) {
        /* If the display has never answered its liveness read, refusals are all that there can be.
         */
        bool refuses = condition_refuses_all(&display->condition) &&
                       values_freshness(&display->values, display->values.liveness)->has_worked;
        power_apply(&display->power, refuses ? STILL_REFUSING : LIVENESS_OK, now);
    }
    record_power_event(display, TIME_UP, now);
}

void display_power_sent(struct display *display, int value, usec_t now)
{
    power_note_sent(&display->power, value, now);
}

void display_power_acknowledged(struct display *display, int value, bool can_be_read, usec_t now)
{
    values_mark_learnt(&display->values, sicp_model_power(display->values.model));
    if (value == SICP_ON && !can_be_read) {
        mark_liveness_stale(display, now);
    }
    power_note_acknowledged(&display->power, value, can_be_read, now);
    record_show_power(display, now);
}

void display_power_on_unacknowledged(struct display *display, usec_t now)
{
    power_note_unacknowledged_on(&display->power, now);
    record_show_power(display, now);
}

void display_power_broadcast(struct display *display, int value, usec_t now)
{
    power_note_broadcast(&display->power, value, now);
    record_show_power(display, now);
}

void display_overrule_power(struct display *display, int value, usec_t now)
{
    values_mark_learnt(&display->values, sicp_model_power(display->values.model));
    if (value == SICP_UNKNOWN) {
        mark_liveness_stale(display, now);
    }
    power_overrule(&display->power, value, now);
    record_show_power(display, now);
}
