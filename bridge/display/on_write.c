/* What a write, and what comes of it, means for a display's values and power. */
#include "record.h"

/* ---- Settings and actions ---- */

static void forget(struct display *display, const struct sicp_property *property, usec_t now)
{
    record_set_value(display, property, SICP_UNKNOWN, now);
    values_mark_learnt(&display->values, property);
}

static void start_afresh(struct display *display, usec_t now)
{
    const struct sicp_model *model = display->values.model;
    record_react(display, RESET, now);
    for (size_t i = 0; i < model->property_count; i++) {
        forget(display, &model->properties[i], now);
    }
    values_doubt_all(&display->values, now);
}

void display_commanded(struct display *display, const struct sicp_property *property, usec_t now)
{
    record_tell_untold_values(display, now);
    record_announce(display, sicp_property_has_state(property) ? DISPLAY_COMMANDED : DISPLAY_KEYED,
                    now);
}

void display_write_acknowledged(struct display *display, const struct sicp_property *property,
                                int value, usec_t now)
{
    if (property->destructive) {
        start_afresh(display, now);
    } else if (sicp_property_has_state(property)) {
        record_set_value(display, property, value, now);
        freshness_take_write(values_freshness(&display->values, property), true, now);
    }
}

void display_write_in_doubt(struct display *display, const struct sicp_property *property,
                            int value, usec_t now)
{
    if (property->destructive) {
        start_afresh(display, now);
    } else if (property->read) {
        freshness_take_write(values_freshness(&display->values, property), false, now);
    } else if (display_value(display, property) != value) {
        forget(display, property, now);
    }
}

void display_took_setting(struct display *display, const struct sicp_property *property, usec_t now)
{
    /* It may yet load its stored settings over this one, as it finishes booting. */
    freshness_doubt(values_freshness(&display->values, property), display_settles_at(display));
    record_react(display, TAKES, now);
}

void display_dropped_setting(struct display *display, usec_t now)
{
    record_react(display, DROPS, now);
}

/* ---- Power ---- */

static void doubt_life_sign(struct display *display, usec_t now)
{
    if (display->values.life_sign) {
        freshness_doubt(values_freshness(&display->values, display->values.life_sign), now);
    }
}

void display_settle(struct display *display, usec_t now)
{
    if (power_excuses_failure(&display->power) && display->presence.silences) {
        doubt_life_sign(display, now);
    }
    power_settle(&display->power, now);
    record_show_power(display, now);
}

void display_sent_power(struct display *display, int value, usec_t now)
{
    power_sent(&display->power, value, now);
}

void display_told_power(struct display *display, int value, bool can_be_read, usec_t now)
{
    values_mark_learnt(&display->values, sicp_model_power(display->values.model));
    if (value == SICP_ON && !can_be_read) {
        doubt_life_sign(display, now);
    }
    power_told(&display->power, value, can_be_read, now);
    record_show_power(display, now);
}

void display_called_on(struct display *display, usec_t now)
{
    power_called_on(&display->power, now);
    record_show_power(display, now);
}

void display_heard_broadcast(struct display *display, int value, usec_t now)
{
    power_broadcast(&display->power, value, now);
    record_show_power(display, now);
}

void display_overrule_power(struct display *display, int value, usec_t now)
{
    values_mark_learnt(&display->values, sicp_model_power(display->values.model));
    if (value == SICP_UNKNOWN) {
        doubt_life_sign(display, now);
    }
    power_overrule(&display->power, value, now);
    record_show_power(display, now);
}
