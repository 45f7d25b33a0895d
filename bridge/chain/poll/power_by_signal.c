#include "power_by_signal.h"

#include "sicp/codec.h"
#include "util/text.h"

#include <string.h>

/* A full line can afford a check this often. A dozen more than that make a wave, and it outlasts
 * the last of them by as long again. */
#define AFFORDABLE_CHECK MILLISECONDS(150)
#define WAVE_HEIGHT MILLISECONDS(1500)

/* If commands keep the check off the line for longer, the signal is read again instead. */
#define LONGEST_HOLD SECONDS(1)

#define MAX_OPTIONS 64

#define OFF_SIGNAL "power_off"
#define GOOD_SIGNAL "normal"

/* `value` is known. */
static bool is_called(const struct sicp_property *signal, int value, const char *name)
{
    return text_same_name(signal->options.items[value].name, name);
}

const struct sicp_property *witness_of(const struct sicp_model *model)
{
    for (size_t i = 1; i < model->property_count && sicp_model_reads_power(model); i++) {
        const struct sicp_property *property = &model->properties[i];
        if (strcmp(property->name, "signal") == 0) {
            bool serves = property->read && property->poll != SICP_POLL_SLOW &&
                          property->options.count <= MAX_OPTIONS &&
                          sicp_options_find(&property->options, OFF_SIGNAL) != SICP_UNKNOWN;
            return serves ? property : NULL;
        }
    }
    return NULL;
}

static bool means_on(const struct testimony *testimony, const struct sicp_property *signal,
                     int value)
{
    return !is_called(signal, value, OFF_SIGNAL) && !(testimony->said_in_standby >> value & 1);
}

static bool is_running(const struct display *display)
{
    return display_phase(display) == DISPLAY_PHASE_ON && display_is_answering(display) &&
           display_readiness(display) != DISPLAY_STANDBY;
}

bool witness_vouches(const struct witness *witness, const struct display *display,
                     const struct sicp_property *signal)
{
    const struct testimony *testimony = &witness->displays[display_id(display)];
    int value = display_value(display, signal);
    const struct freshness *freshness =
        &display_freshness(display)[sicp_model_position(display_model(display), signal)];
    if (!is_running(display) || freshness->failures) {
        return false;
    }
    /* After standby it is unknown, and its first value will be judged like any news. */
    return value == SICP_UNKNOWN ? freshness->doubted_at != NEVER
                                 : means_on(testimony, signal, value);
}

static bool is_wave(const struct witness *witness, int power, usec_t now)
{
    return witness->waves[power] > now + WAVE_HEIGHT;
}

static void swell(struct witness *witness, int power, usec_t now)
{
    witness->waves[power] =
        usec_min(usec_max(witness->waves[power], now) + AFFORDABLE_CHECK, now + 2 * WAVE_HEIGHT);
}

bool witness_sees_many_go_off(const struct witness *witness, usec_t now)
{
    return is_wave(witness, SICP_OFF, now);
}

bool witness_awaits_check(const struct witness *witness, const struct display *display)
{
    return witness->displays[display_id(display)].holding != HOLDING_NOTHING;
}

bool witness_wants_trial(const struct witness *witness, const struct display *display)
{
    return witness->displays[display_id(display)].trial != TRIAL_DONE &&
           display_power(display) == SICP_OFF && display_settles_at(display) == NEVER &&
           display_is_answering(display);
}

/* ---- Replies ---- */

static void conclude_trial(struct witness *witness, const struct work *work, uint64_t said)
{
    struct testimony *own = &witness->displays[display_id(work->display)];
    own->said_in_standby = said;
    FOR_EACH_DISPLAY (other, work->source->context->lineup) {
        struct testimony *testimony = &witness->displays[display_id(other)];
        if (testimony->trial == TRIAL_NEVER &&
            display_model(other) == display_model(work->display)) {
            testimony->said_in_standby = said;
        }
    }
}

static void take_trial(struct witness *witness, const struct work *work,
                       const struct wire_outcome *outcome)
{
    struct testimony *testimony = &witness->displays[display_id(work->display)];
    int value = source_value_in(work, outcome);
    if (outcome->verdict == WIRE_INTERRUPTED) {
        return;
    }
    testimony->trial = TRIAL_DONE;
    if (value != SICP_UNKNOWN && !is_called(work->property, value, OFF_SIGNAL)) {
        testimony->holding = HOLDING_TRIAL; /* it may just have been switched on */
        testimony->held = *outcome;
    } else if (wire_has_reply(outcome)) {
        conclude_trial(witness, work, 0);
    }
}

static void take_signal(struct witness *witness, const struct work *work,
                        const struct wire_outcome *outcome)
{
    struct testimony *testimony = &witness->displays[display_id(work->display)];
    int value = source_value_in(work, outcome);
    int shown = display_value(work->display, work->property);
    if (value == SICP_UNKNOWN || value == shown || !is_running(work->display)) {
        source_take_reading(work, outcome, true);
        return;
    }
    bool says_on = means_on(testimony, work->property, value);
    /* A first "normal" is no news: it misleads no more than one that has not changed. */
    if (says_on && shown == SICP_UNKNOWN && is_called(work->property, value, GOOD_SIGNAL)) {
        source_take_reading(work, outcome, true);
    } else if (says_on && is_wave(witness, SICP_ON, outcome->ended)) {
        swell(witness, SICP_ON, outcome->ended);
        source_take_reading(work, outcome, true);
    } else {
        testimony->holding = HOLDING_NEWS;
        testimony->held = *outcome;
    }
}

static void take_check(struct witness *witness, const struct work *check,
                       const struct sicp_property *signal, const struct wire_outcome *outcome)
{
    struct testimony *testimony = &witness->displays[display_id(check->display)];
    struct work asked = {.display = check->display, .property = signal};
    int value = source_value_in(&asked, &testimony->held);
    int power = source_value_in(check, outcome);
    bool was_trial = testimony->holding == HOLDING_TRIAL;
    testimony->holding = HOLDING_NOTHING;
    source_take_reading(check, outcome, true);
    if (was_trial) {
        if (power == SICP_OFF) {
            conclude_trial(witness, check, testimony->said_in_standby | (uint64_t)1 << value);
        }
        return;
    }
    bool said_on = !is_called(signal, value, OFF_SIGNAL);
    if (said_on && power == SICP_ON) {
        swell(witness, SICP_ON, outcome->ended);
    } else if (said_on) {
        witness->waves[SICP_ON] = 0;
    }
    if (display_power(check->display) != SICP_OFF && wire_has_reply(outcome) &&
        outcome->ended - testimony->held.ended <= LONGEST_HOLD) {
        source_take_reading(&asked, &testimony->held, true);
    }
}

void witness_take_poll(struct witness *witness, const struct work *work,
                       const struct wire_outcome *outcome)
{
    const struct sicp_property *signal = witness_of(display_model(work->display));
    int power = display_power(work->display);
    if (signal && witness_awaits_check(witness, work->display)) {
        take_check(witness, work, signal, outcome);
    } else if (signal && work->property == signal) {
        (work->is_a_probe ? take_trial : take_signal)(witness, work, outcome);
    } else {
        source_take_reading(work, outcome, true);
    }
    if (power == SICP_ON && display_power(work->display) == SICP_OFF) {
        swell(witness, SICP_OFF, outcome->ended);
    }
}

void witness_follow(struct witness *witness, const struct display *display,
                    enum display_event event)
{
    struct testimony *testimony = &witness->displays[display_id(display)];
    if (event == DISPLAY_REMODELLED || event == DISPLAY_LEAVING) {
        *testimony = (struct testimony){0};
    } else if (event == DISPLAY_SWITCHED_ON && testimony->trial == TRIAL_DONE) {
        testimony->trial = TRIAL_EARLIER;
    }
}
