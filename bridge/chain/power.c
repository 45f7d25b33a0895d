/*
 * Power, and the time that it takes to change.
 *
 * For `warm_up` after acknowledging a change, a display may report its old power, refuse, or say
 * nothing. The acknowledged power stands until a read confirms it or that time is up.
 */
#include "chain/internal.h"

int power_of(const struct display *display)
{
    return display->slots[0].value;
}

bool power_is_changing(const struct chain *chain, const struct display *display)
{
    return chain->now < display->warm_until;
}

bool power_is_warming(const struct chain *chain, const struct display *display)
{
    return power_is_changing(chain, display) && display->unconfirmed &&
           power_of(display) == SICP_ON;
}

bool power_excuses_failure(const struct chain *chain, const struct display *display)
{
    return power_is_changing(chain, display) &&
           (display->unconfirmed || power_of(display) != SICP_OFF);
}

/* Sensors are not polled in standby, so their last readings would go stale unnoticed. */
static void drop_readings(struct chain *chain, struct display *display)
{
    for (size_t i = 1; i < display->model->property_count; i++) {
        const struct sicp_property *property = &display->model->properties[i];
        if (!property->write) {
            display_set_value(chain, display, property, SICP_UNKNOWN);
        }
    }
}

static void set_power(struct chain *chain, struct display *display, int value)
{
    int before = power_of(display);
    if (value == before) {
        return;
    }
    display_set_value(chain, display, sicp_model_power(display->model), value);
    if (before == SICP_OFF || value == SICP_OFF) {
        drop_readings(chain, display);
    }
    if (before == SICP_OFF) {
        usec_t power_due = display->slots[0].due;
        display_reread_all(chain, display);
        display->slots[0].due = power_due;
    }
    if (value == SICP_ON && display->identification.in_standby) {
        identify_again(display, chain->now);
    }
}

static void begin_change(struct chain *chain, struct display *display, int value)
{
    const struct sicp_property *life_sign = sicp_model_life_sign(display->model);
    bool still_changing = power_is_changing(chain, display) && display->power_changed;
    display->power_changed = power_of(display) != value || still_changing;
    display->warm_until = chain->now + chain->settings.warm_up;
    display->unconfirmed = life_sign && (sicp_property_is_power(life_sign) || value == SICP_ON);
    set_power(chain, display, value);
    if (display->unconfirmed) {
        display_slot(display, life_sign)->due = chain->now;
    }
}

static void confirm_change(struct display *display)
{
    if (display->unconfirmed && !display->power_changed) {
        display->warm_until = 0;
    }
    display->unconfirmed = false;
}

void power_acknowledged(struct chain *chain, struct display *display, int value)
{
    display->provisional = false;
    display->slots[0].learnt = true;
    display->dormant = false;
    begin_change(chain, display, value);
}

void power_reported(struct chain *chain, struct display *display, int value)
{
    bool as_expected = value == power_of(display) && value != SICP_UNKNOWN;
    bool under_repair = display->provisional && display->jobs[JOB_REPAIR];
    if (!as_expected && under_repair) {
        display->contrary_power = value;
        return;
    }
    if (!as_expected && display->unconfirmed && power_is_changing(chain, display)) {
        return;
    }
    display->provisional = false;
    confirm_change(display);
    set_power(chain, display, value);
}

void power_assume(struct chain *chain, struct display *display, int value)
{
    display->provisional = true;
    display->contrary_power = SICP_UNKNOWN;
    if (value == SICP_ON) {
        begin_change(chain, display, value);
    } else {
        /* One that still says ON has missed the frame, and one that is silent proves nothing. */
        display->unconfirmed = false;
        set_power(chain, display, value);
    }
}

void power_withdraw_assumption(struct chain *chain, struct display *display)
{
    if (display->provisional) {
        display->provisional = false;
        display->unconfirmed = false;
        set_power(chain, display, display->contrary_power);
        display->slots[0].due = chain->now;
    }
}

void power_lose_track(struct chain *chain, struct display *display)
{
    power_withdraw_assumption(chain, display);
    display->warm_until = 0;
    if (power_of(display) != SICP_OFF) {
        set_power(chain, display, SICP_UNKNOWN);
    }
}

void power_infer(struct chain *chain, struct display *display, enum verdict verdict)
{
    bool woke = verdict == ANSWERED && display->dormant;
    bool dozed = verdict == REFUSED && display->awake && !power_is_changing(chain, display);
    display->awake = verdict == ANSWERED;
    display->dormant = verdict == REFUSED;
    if (display->awake) {
        confirm_change(display);
    }
    /* Somebody has probably used the remote control. That is a guess, so state says "unknown". */
    bool in_doubt = power_of(display) == SICP_OFF ? woke : dozed;
    if (in_doubt && !display->provisional) {
        set_power(chain, display, SICP_UNKNOWN);
    }
    if (woke) {
        display_reread_all(chain, display);
    }
}
