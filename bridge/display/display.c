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

/* Some writes and reads share a command, so a read must not meet the write's late echo. */
#define LATE_ECHO SECONDS(1)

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
    usec_t heading_until[2]; /* by SICP_OFF and SICP_ON */
    enum display_habit habit;
    enum display_phase shown_phase;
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
    *display = (struct display){
        .context = context, .id = id, .model_is_configured = model, .power = power_make()};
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
    return power_traits(&display->power)->value;
}

enum display_phase display_phase(const struct display *display)
{
    const struct power_traits *traits = power_traits(&display->power);
    bool gone = display->presence.state == DISPLAY_OFFLINE && traits->silence == SILENCE_COUNTS;
    return gone ? DISPLAY_PHASE_UNREACHABLE : traits->phase;
}

enum display_readiness display_readiness(const struct display *display)
{
    const struct power_traits *traits = power_traits(&display->power);
    bool unasked = traits->value == SICP_UNKNOWN && power_property(display)->read;
    bool may_be_stopping = display_may_be_heading(display, SICP_OFF, display->presence.heard_at);
    bool in_doubt = (traits->readiness == DISPLAY_RUNNING && unasked) ||
                    (traits->readiness != DISPLAY_STARTING && may_be_stopping);
    return in_doubt ? DISPLAY_STANDBY : traits->readiness;
}

enum display_habit display_habit(const struct display *display)
{
    return display->habit;
}

usec_t display_settles_at(const struct display *display)
{
    return display->power.until;
}

static bool is_excused(const struct display *display)
{
    return power_traits(&display->power)->silence == SILENCE_EXCUSED;
}

bool display_may_be_heading(const struct display *display, int value, usec_t now)
{
    return now < display->heading_until[value];
}

void display_sent_power(struct display *display, int value, usec_t now)
{
    display->heading_until[value] = now + display->context->warm_up;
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

/* Brings the values into line with the power's state, once all events of a moment are applied. */
static void show_power(struct display *display, usec_t now)
{
    const struct sicp_property *power = power_property(display);
    int before = display_value(display, power);
    int value = display_power(display);
    enum display_phase phase_before = display->shown_phase;
    display->shown_phase = display_phase(display);
    set_value(display, power, value, now);
    if (display->shown_phase != phase_before) {
        announce(display, DISPLAY_CHANGED, now);
    }
    if (value == before) {
        return;
    }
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

static void react(struct display *display, enum power_event event, usec_t now)
{
    apply(display, event, now);
    show_power(display, now);
}

static void doubt_life_sign(struct display *display, usec_t now)
{
    if (display->values.life_sign) {
        values_doubt(&display->values, display->values.life_sign, now);
    }
}

void display_settle(struct display *display, usec_t now)
{
    if (is_excused(display) && display->presence.silences) {
        doubt_life_sign(display, now);
    }
    if (!power_property(display)->read && display_is_answering(display) &&
        display_power(display) == SICP_ON) {
        apply(display, ALIVE, now); /* even its refusals are all the confirmation there can be */
    }
    react(display, TIME_UP, now);
}

static enum power_event saying(int value)
{
    if (value == SICP_UNKNOWN) {
        return SAYS_NEITHER;
    }
    return value == SICP_ON ? SAYS_ON : SAYS_OFF;
}

void display_take_power(struct display *display, int value, usec_t now)
{
    if (value == SICP_ON && display_may_be_heading(display, SICP_ON, now)) {
        apply(display, RETURNS, now); /* an ON that was given up may have woken it */
    }
    if (value != SICP_UNKNOWN) {
        display->heading_until[value] = 0;
    }
    react(display, saying(value), now);
}

void display_overrule_power(struct display *display, int value, usec_t now)
{
    if (value != display_power(display)) {
        apply(display, DISPROVED, now);
    }
    values_mark_learnt(&display->values, power_property(display));
    if (value == SICP_UNKNOWN) {
        doubt_life_sign(display, now);
    }
    react(display, saying(value), now);
}

/* An ON that was shown after an OFF went out may be from before that. If so, this ON is a start. */
static void doubt_on(struct display *display, usec_t now)
{
    if (display_power(display) == SICP_ON && display_readiness(display) == DISPLAY_STANDBY) {
        apply(display, DISPROVED, now);
    }
}

void display_told_power(struct display *display, int value, bool can_be_read, usec_t now)
{
    display->life = display->life == LIFE_DORMANT ? LIFE_UNSEEN : display->life;
    values_mark_learnt(&display->values, power_property(display));
    if (value == SICP_OFF && !display->habit && display_is_answering(display)) {
        display->habit = DISPLAY_ACKNOWLEDGES_OFF;
    }
    doubt_on(display, now);
    if (value == SICP_ON) {
        display->heading_until[SICP_OFF] = 0;
    }
    apply(display, value == SICP_ON ? TOLD_ON : TOLD_OFF, now);
    if (value == SICP_ON && !can_be_read) {
        apply(display, TOLD_ON_AGAIN, now);
        doubt_life_sign(display, now);
    }
    /* Where no read can show it, its word must do. */
    if (value == SICP_ON ? !display->values.life_sign : !can_be_read) {
        apply(display, saying(value), now);
    }
    show_power(display, now);
}

void display_called_on(struct display *display, usec_t now)
{
    if (display_phase(display) == DISPLAY_PHASE_UNREACHABLE) {
        apply(display, DISPROVED, now);
    }
    doubt_on(display, now);
    react(display, CALLED_ON, now);
}

void display_heard_broadcast(struct display *display, int value, usec_t now)
{
    if (display_is_answering(display)) {
        doubt_on(display, now);
        react(display, value == SICP_ON ? TOLD_ON : CALLED_OFF, now);
    } else if (value == SICP_ON) {
        display_called_on(display, now);
    }
}

/* Draws what conclusions it can from the life sign of a model that cannot read power. */
static void infer_power(struct display *display, bool answered, usec_t now)
{
    if (answered && display_power(display) == SICP_ON) {
        display->heading_until[SICP_ON] = 0;
    }
    if (answered && display->life == LIFE_DORMANT) {
        apply(display, STIRS, now);
        values_doubt_all(&display->values, now);
    }
    if (answered || display->life == LIFE_AWAKE) {
        react(display, answered ? ALIVE : DOZES, now);
    }
    display->life = answered ? LIFE_AWAKE : LIFE_DORMANT;
}

static void recall_power(struct display *display, int value, usec_t now)
{
    const struct presence *presence = &display->presence;
    bool lost = presence->state == DISPLAY_OFFLINE && presence->misses > 0;
    /* Only OFF outlasts silence, just as it does while the bridge runs. */
    if (value == SICP_OFF && presence->state != DISPLAY_ONLINE) {
        apply(display, TOLD_OFF, now);
        apply(display, TIME_UP, now);
    } else if (!power_property(display)->read && !lost) {
        apply(display, saying(value), now);
    }
}

void display_recall(struct display *display, const struct sicp_property *property, int value,
                    usec_t now)
{
    if (values_is_learnt(&display->values, property)) {
        return;
    }
    if (sicp_property_is_power(property)) {
        recall_power(display, value, now);
        values_recall(&display->values, property, display_power(display));
    } else if (!property->read) {
        values_recall(&display->values, property, value);
    }
    announce(display, DISPLAY_CHANGED, now);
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

unsigned display_silences(const struct display *display)
{
    return display->presence.silences;
}

bool display_is_answering(const struct display *display)
{
    return display->presence.state == DISPLAY_ONLINE && display->presence.silences == 0;
}

usec_t display_heard_at(const struct display *display)
{
    return display->presence.heard_at;
}

void display_heard(struct display *display, usec_t now)
{
    bool was_away = display->presence.state == DISPLAY_OFFLINE && display->values.life_sign;
    enum presence_change change = presence_heard(&display->presence, now);
    if (change == PRESENCE_RETURNED) {
        notice(display, LOG_INFO, "answers again");
    }
    if (was_away) {
        apply(display, RETURNS, now);
    } else if (display_power(display) == SICP_OFF &&
               power_traits(&display->power)->silence == SILENCE_COUNTS) {
        display->habit = DISPLAY_ANSWERS_IN_STANDBY;
    }
    if (change != PRESENCE_SAME) {
        values_doubt_all(&display->values, now);
        show_power(display, now);
        announce(display, DISPLAY_ARRIVED, now);
        announce(display, DISPLAY_CHANGED, now);
    }
}

static void explain_silence(const struct display *display)
{
    if (display->presence.garbled) {
        notice(display, LOG_WARNING,
               "offline: its replies are garbled; check the baud rate and the cable, and that no "
               "two displays have this Set ID");
    } else if (display_phase(display) == DISPLAY_PHASE_OFF) {
        notice(display, LOG_INFO, "offline: silent since it was switched off");
    } else if (display_power(display) == SICP_OFF) {
        notice(display, LOG_INFO, "offline: it has stopped answering in standby");
    } else {
        notice(display, LOG_WARNING,
               "offline: no answer; check its power, the cable, its Set ID and its model");
    }
}

void display_missed(struct display *display, bool garbled, usec_t now)
{
    if (presence_missed(&display->presence, garbled, is_excused(display)) == PRESENCE_LOST) {
        display->life = LIFE_DORMANT;
        react(display, LOST, now);
        if (display_phase(display) == DISPLAY_PHASE_UNREACHABLE) {
            display->habit = DISPLAY_HABIT_UNKNOWN;
        }
        announce(display, DISPLAY_CHANGED, now);
        explain_silence(display);
    }
}

void display_overdue(struct display *display)
{
    presence_missed(&display->presence, false, true);
}

void display_port_opened(struct display *display, usec_t now)
{
    display->presence.misses = 0;
    values_doubt_all(&display->values, now);
}

void display_port_closed(struct display *display, usec_t now)
{
    bool was_online = presence_cut_off(&display->presence);
    if (was_online || is_excused(display)) {
        react(display, PORT_LOST, now);
        announce(display, DISPLAY_CHANGED, now);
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
    if (in_standby || is_excused(display)) {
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
                         bool answered)
{
    usec_t period = period_of(display, property);
    if (property != display->values.life_sign) {
        return values_next_delay(&display->values, property, period, answered);
    }
    bool starting = display_readiness(display) == DISPLAY_STARTING;
    return starting ? usec_min(period, READY_CHECK_PERIOD) : period;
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
                       reading->asked_at + next_delay(display, property, answered));
    }
    if (!reading->reply && display->presence.misses > 0 && !is_excused(display)) {
        usec_t delay = presence_retry_delay(&display->presence, period_of(display, life_sign));
        values_set_due(&display->values, life_sign, now + delay);
    }
}

/* ---- Writes ---- */

static void start_afresh(struct display *display, usec_t now)
{
    const struct sicp_model *model = display->values.model;
    react(display, RESET, now);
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
    } else if (sicp_property_has_state(property)) {
        set_value(display, property, value, now);
        /* Reading it back soon would let an older read's late reply pass for the new one's. */
        usec_t due = values_due(&display->values, property);
        values_set_due(&display->values, property,
                       usec_max(due, now + period_of(display, property)));
    }
}

void display_write_in_doubt(struct display *display, const struct sicp_property *property,
                            int value, usec_t now)
{
    if (property->destructive) {
        start_afresh(display, now);
    } else if (property->read) {
        values_doubt(&display->values, property, now + LATE_ECHO);
    } else if (display_value(display, property) != value) {
        forget(display, property, now);
    }
}

void display_took_setting(struct display *display, const struct sicp_property *property, usec_t now)
{
    /* It may yet load its stored settings over this one, as it finishes booting. */
    values_doubt(&display->values, property, display->power.until);
    react(display, TAKES, now);
}

void display_dropped_setting(struct display *display, usec_t now)
{
    react(display, DROPS, now);
}
