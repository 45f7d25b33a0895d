/* From observations to conclusions: what each means for the values, the presence and the power. */
#include "display/display.h"

#include "power.h"
#include "presence.h"
#include "sicp/codec.h"
#include "util/memory.h"
#include "util/text.h"
#include "values.h"

#include <stdlib.h>

/* Commands may be waiting for it, and half a second is not noticed beside a boot. */
#define READY_CHECK_PERIOD MILLISECONDS(500)

struct display {
    const struct display_context *context;
    int id;
    bool model_is_configured;
    struct values values;
    struct presence presence;
    struct power power;
    /* How its life sign last fared: the only hint at power on a model that cannot read that. */
    enum {
        LIFE_UNSEEN,
        LIFE_AWAKE,
        LIFE_DORMANT,
    } life;
    /* A broadcast is believed until it is checked. `contrary` is what was read in spite of it. */
    struct {
        bool stands;
        int contrary;
    } presumption;
};

static void announce(struct display *display, enum display_event event, usec_t now)
{
    display->context->happened(display->context->listener, display, event, now);
}

static void notice(const struct display *display, enum log_level level, const char *message)
{
    display->context->notice(display->context->listener, level, display->id, message);
}

static const struct sicp_property *power_property(const struct display *display)
{
    return sicp_model_power(display->values.model);
}

/* ---- Its making and its model ---- */

struct display *display_new(const struct display_context *context, int id,
                            const struct sicp_model *model, usec_t now)
{
    struct display *display = memory_new(sizeof *display);
    *display = (struct display){.context = context, .id = id, .model_is_configured = model};
    values_set_model(&display->values, model ? model : context->stand_in, now);
    if (!display->values.life_sign) {
        /* Nothing can be asked, so wait for a command's answer. */
        display->presence.state = DISPLAY_OFFLINE;
    }
    return display;
}

void display_free(struct display *display, usec_t now)
{
    announce(display, DISPLAY_LEAVING, now);
    values_free(&display->values);
    free(display);
}

int display_id(const struct display *display)
{
    return display->id;
}

const struct sicp_model *display_model(const struct display *display)
{
    return display->values.model;
}

bool display_model_is_configured(const struct display *display)
{
    return display->model_is_configured;
}

bool display_is_identified(const struct display *display)
{
    return display->values.model != display->context->stand_in;
}

void display_set_model(struct display *display, const struct sicp_model *model, usec_t now)
{
    values_set_model(&display->values, model, now);
    display->life = LIFE_UNSEEN;
    announce(display, DISPLAY_REMODELLED, now);
    announce(display, DISPLAY_CHANGED, now);
}

/* ---- Values ---- */

static void set_value(struct display *display, const struct sicp_property *property, int value,
                      usec_t now)
{
    if (values_set(&display->values, property, value, now)) {
        announce(display, DISPLAY_CHANGED, now);
    }
}

static void forget(struct display *display, const struct sicp_property *property, usec_t now)
{
    set_value(display, property, SICP_UNKNOWN, now);
    values_mark_learnt(&display->values, property);
}

int display_value(const struct display *display, const struct sicp_property *property)
{
    return values_get(&display->values, property);
}

void display_recall(struct display *display, const struct sicp_property *property, int value,
                    usec_t now)
{
    /* Of power, only OFF outlasts silence, just as it does while the bridge runs. */
    const struct presence *presence = &display->presence;
    bool power = sicp_property_is_power(property);
    bool stays_off = power && value == SICP_OFF && presence->state != DISPLAY_ONLINE;
    bool lost = power && presence->state == DISPLAY_OFFLINE && presence->misses > 0;
    if (values_is_learnt(&display->values, property) || (!stays_off && (property->read || lost))) {
        return;
    }
    values_recall(&display->values, property, value);
    if (power) {
        power_apply(&display->power, value == SICP_ON ? POWER_SAYS_ON : POWER_SAYS_OFF, now, 0);
    }
    announce(display, DISPLAY_CHANGED, now);
}

struct display_due display_life_sign_due(const struct display *display)
{
    const struct sicp_property *life_sign = display->values.life_sign;
    return (struct display_due){life_sign,
                                life_sign ? values_due(&display->values, life_sign) : NEVER};
}

struct display_due display_first_due(const struct display *display, enum sicp_poll_class pace)
{
    return values_first_due(&display->values, pace);
}

void display_doubt_all(struct display *display, usec_t now)
{
    values_doubt_all(&display->values, now);
}

/* ---- Power ---- */

int display_power(const struct display *display)
{
    return power_value(&display->power);
}

bool display_is_settling(const struct display *display, usec_t now)
{
    return power_is_settling(&display->power, now);
}

usec_t display_starting_until(const struct display *display)
{
    enum power_state state = display->power.state;
    return state == POWER_STARTING || state == POWER_ON_AGAIN ? display->power.until : 0;
}

/* Sensors are not polled in standby, so their last readings would go stale unnoticed. */
static void drop_readings(struct display *display, usec_t now)
{
    const struct sicp_model *model = display->values.model;
    for (size_t i = 1; i < model->property_count; i++) {
        if (!model->properties[i].write) {
            set_value(display, &model->properties[i], SICP_UNKNOWN, now);
        }
    }
}

static void apply(struct display *display, enum power_event event, usec_t now)
{
    power_apply(&display->power, event, now, display->context->warm_up);
}

/* Brings the values into line with the power's state. */
static void show_power(struct display *display, usec_t now)
{
    const struct sicp_property *power = power_property(display);
    int before = display_value(display, power);
    int value = display_power(display);
    if (value == before) {
        return;
    }
    set_value(display, power, value, now);
    if (before == SICP_OFF || value == SICP_OFF) {
        drop_readings(display, now);
    }
    if (before == SICP_OFF) {
        usec_t power_due = values_due(&display->values, power);
        values_doubt_all(&display->values, now);
        values_set_due(&display->values, power, power_due);
    }
    if (value == SICP_ON) {
        announce(display, DISPLAY_SWITCHED_ON, now);
    }
}

static enum power_event saying(int value)
{
    if (value == SICP_UNKNOWN) {
        return POWER_SAYS_NOTHING;
    }
    return value == SICP_ON ? POWER_SAYS_ON : POWER_SAYS_OFF;
}

/* A read confirms it: that of power, or for ON any other. Without one, being told must do. */
static void tell_power(struct display *display, int value, usec_t now)
{
    const struct sicp_property *life_sign = display->values.life_sign;
    bool can_confirm = life_sign && (sicp_property_is_power(life_sign) || value == SICP_ON);
    apply(display, value == SICP_ON ? POWER_TOLD_ON : POWER_TOLD_OFF, now);
    if (!can_confirm) {
        apply(display, POWER_DISPROVED, now);
        apply(display, saying(value), now);
    }
    show_power(display, now);
    if (can_confirm) {
        values_set_due(&display->values, life_sign, now);
    }
}

void display_take_power(struct display *display, int value, usec_t now)
{
    if (display->presumption.stands && value != display_power(display)) {
        display->presumption.contrary = value;
        return;
    }
    display->presumption.stands = false;
    apply(display, saying(value), now);
    show_power(display, now);
}

/* Whatever it was told, its power is `value`. */
static void overrule_power(struct display *display, int value, usec_t now)
{
    apply(display, POWER_DISPROVED, now);
    apply(display, saying(value), now);
    show_power(display, now);
}

void display_presume_power(struct display *display, int value, usec_t now)
{
    display->presumption.stands = true;
    display->presumption.contrary = SICP_UNKNOWN;
    if (value == SICP_ON) {
        tell_power(display, value, now);
    } else {
        /* One that still says ON has missed the frame, and one that is silent proves nothing. */
        overrule_power(display, value, now);
    }
}

void display_drop_presumption(struct display *display, usec_t now)
{
    if (display->presumption.stands) {
        display->presumption.stands = false;
        overrule_power(display, display->presumption.contrary, now);
        values_set_due(&display->values, power_property(display), now);
    }
}

/* Draws what conclusions it can from the life sign of a model that cannot read power. */
static void infer_power(struct display *display, bool answered, usec_t now)
{
    bool woke = answered && display->life == LIFE_DORMANT;
    bool dozed = !answered && display->life == LIFE_AWAKE && !display_is_settling(display, now);
    display->life = answered ? LIFE_AWAKE : LIFE_DORMANT;
    if (answered && display_power(display) == SICP_ON) {
        apply(display, POWER_SAYS_ON, now);
    }
    /* Somebody has probably used the remote control. That is a guess, so state says "unknown". */
    if ((display_power(display) == SICP_OFF ? woke : dozed) && !display->presumption.stands) {
        overrule_power(display, SICP_UNKNOWN, now);
    }
    if (woke) {
        values_doubt_all(&display->values, now);
    }
}

/* ---- Presence ---- */

enum display_presence display_presence(const struct display *display)
{
    return display->presence.state;
}

unsigned display_misses(const struct display *display)
{
    return display->presence.misses;
}

bool display_is_answering(const struct display *display)
{
    return display->presence.state == DISPLAY_ONLINE && display->presence.misses == 0;
}

void display_heard(struct display *display, usec_t now)
{
    enum presence_change change = presence_heard(&display->presence);
    if (change == PRESENCE_RETURNED) {
        notice(display, LOG_INFO, "answers again");
    }
    if (change != PRESENCE_SAME) {
        values_doubt_all(&display->values, now);
        announce(display, DISPLAY_ARRIVED, now);
        announce(display, DISPLAY_CHANGED, now);
    }
}

static void lose_track(struct display *display, usec_t now)
{
    display_drop_presumption(display, now);
    apply(display, POWER_LOST, now);
    show_power(display, now);
    announce(display, DISPLAY_CHANGED, now);
}

static void explain_silence(const struct display *display)
{
    if (display->presence.garbled) {
        notice(display, LOG_WARNING,
               "offline: its replies are garbled; check the baud rate and the cable, and that no "
               "two displays have this Set ID");
    } else if (display_power(display) == SICP_OFF) {
        notice(display, LOG_INFO, "offline: silent since it was switched off");
    } else {
        notice(display, LOG_WARNING,
               "offline: no answer; check its power, the cable, its Set ID and its model");
    }
}

void display_missed(struct display *display, bool garbled, usec_t now)
{
    if (!power_excuses_failure(&display->power, now) &&
        presence_missed(&display->presence, garbled) == PRESENCE_LOST) {
        display->life = LIFE_DORMANT;
        lose_track(display, now);
        explain_silence(display);
    }
}

void display_port_opened(struct display *display, usec_t now)
{
    display->presence.misses = 0;
    values_doubt_all(&display->values, now);
}

void display_port_closed(struct display *display, usec_t now)
{
    if (presence_cut_off(&display->presence)) {
        lose_track(display, now);
    }
}

/* ---- Reads ---- */

static void store(struct display *display, const struct sicp_property *property, int value,
                  usec_t now)
{
    if (sicp_property_is_power(property)) {
        display_take_power(display, value, now);
    } else {
        set_value(display, property, value, now);
    }
}

static void note_failure(struct display *display, const struct sicp_property *property,
                         const char *what, usec_t now)
{
    if (!values_count_failure(&display->values, property)) {
        return;
    }
    store(display, property, SICP_UNKNOWN, now);
    if (display_is_identified(display) && values_first_complaint(&display->values, property)) {
        struct error message;
        error_set(&message,
                  "%s is unknown: the display %s. If that stays so, check its model (now %s)",
                  property->name, what, display->values.model->name);
        notice(display, LOG_WARNING, message.text);
    }
}

static void note_unlisted(struct display *display, const struct display_reading *reading)
{
    values_count_failure(&display->values, reading->property);
    if (values_first_complaint(&display->values, reading->property)) {
        struct error message;
        error_set(&message,
                  "%s is unknown: model %s does not list the value in %s. Check the model, or "
                  "extend it",
                  reading->property->name, display->values.model->name,
                  sicp_frame_format(reading->reply).text);
        notice(display, LOG_WARNING, message.text);
    }
}

static void take_value(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    if (!sicp_has_index_of(reading->reply, property)) {
        const struct sicp_property *carried =
            sicp_decode_property(reading->reply, display->values.model);
        if (carried) {
            store(display, carried, sicp_decode_value(reading->reply, carried), now);
        }
        note_failure(display, property, "answers its read with another index", now);
        return;
    }
    int value = sicp_decode_value(reading->reply, property);
    if (property->type != SICP_CLOCK || !reading->routine ||
        !values_clock_runs_true(&display->values, property, value, now)) {
        store(display, property, value, now);
    }
    if (reading->routine && sicp_property_is_power(property)) {
        /* Only a repair's own read is fresh when the repair fails. */
        display->presumption.contrary = SICP_UNKNOWN;
    }
    if (value == SICP_UNKNOWN) {
        note_unlisted(display, reading);
    } else {
        values_count_success(&display->values, property);
    }
}

static void take_failure(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    bool in_standby = display_power(display) == SICP_OFF && !sicp_property_is_power(property);
    if (in_standby || power_excuses_failure(&display->power, now)) {
        return;
    }
    if (reading->reply) {
        note_failure(display, property, "refuses to read it", now);
    } else if (property != display->values.life_sign) {
        note_failure(display, property, "does not answer its read", now);
    }
}

static usec_t period_of(const struct display *display, const struct sicp_property *property)
{
    return display->context->poll[sicp_model_poll_class(display->values.model, property)];
}

static usec_t next_delay(const struct display *display, const struct sicp_property *property,
                         bool answered, usec_t now)
{
    usec_t period = period_of(display, property);
    if (property != display->values.life_sign) {
        return values_next_delay(&display->values, property, period, answered);
    }
    return now < display_starting_until(display) ? usec_min(period, READY_CHECK_PERIOD) : period;
}

void display_take_reading(struct display *display, const struct display_reading *reading,
                          usec_t now)
{
    const struct sicp_property *property = reading->property;
    const struct sicp_property *life_sign = display->values.life_sign;
    bool answered = reading->reply && reading->reply->mode == SICP_REPLY;
    if (property) {
        if (reading->reply && property == life_sign && !sicp_property_is_power(property)) {
            infer_power(display, answered, now);
        }
        (answered ? take_value : take_failure)(display, reading, now);
        values_set_due(&display->values, property,
                       reading->asked_at + next_delay(display, property, answered, now));
    }
    if (!reading->reply && display->presence.misses > 0) {
        usec_t delay = presence_retry_delay(&display->presence, period_of(display, life_sign));
        values_set_due(&display->values, life_sign, now + delay);
    }
}

/* ---- Writes ---- */

static void start_afresh(struct display *display, usec_t now)
{
    const struct sicp_model *model = display->values.model;
    display->presumption.stands = false;
    apply(display, POWER_WAS_RESET, now);
    for (size_t i = 0; i < model->property_count; i++) {
        forget(display, &model->properties[i], now);
    }
    values_doubt_all(&display->values, now);
}

void display_write_acknowledged(struct display *display, const struct sicp_property *property,
                                int value, usec_t now)
{
    if (property->destructive) {
        start_afresh(display, now);
    } else if (sicp_property_is_power(property)) {
        display->presumption.stands = false;
        display->life = display->life == LIFE_DORMANT ? LIFE_UNSEEN : display->life;
        values_mark_learnt(&display->values, property);
        tell_power(display, value, now);
    } else if (sicp_property_has_state(property)) {
        set_value(display, property, value, now);
        /* Reading it back soon would let an older read's late reply pass for the new one's. */
        usec_t due = values_due(&display->values, property);
        values_set_due(&display->values, property,
                       usec_max(due, now + period_of(display, property)));
    }
}

void display_write_lost(struct display *display, const struct sicp_property *property, int value,
                        usec_t now)
{
    bool power = sicp_property_is_power(property);
    if (power) {
        display->presumption.contrary = SICP_UNKNOWN;
    }
    if (property->destructive) {
        start_afresh(display, now);
    } else if (property->read) {
        values_doubt(&display->values, property, now);
    } else if (display_value(display, property) != value) {
        if (power) {
            apply(display, POWER_DISPROVED, now);
        }
        forget(display, property, now);
    }
}
