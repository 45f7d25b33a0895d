/* From observations to conclusions: what each means for the values, the presence and the power. */
#include "display/display.h"

#include "power.h"
#include "presence.h"
#include "reading.h"
#include "util/memory.h"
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
    enum display_phase shown_phase;
    bool has_untold_values; /* see can_wait() */
};

static void announce(struct display *display, enum display_event event, usec_t now)
{
    display->has_untold_values &= event != DISPLAY_CHANGED;
    display->context->happened(display->context->listener, display, event, now);
}

static void tell_untold_values(struct display *display, usec_t now)
{
    if (display->has_untold_values) {
        announce(display, DISPLAY_CHANGED, now);
    }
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
    display->power = power_make(&display->values, &display->presence, &context->warm_up);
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
    display->power.life = LIFE_UNSEEN;
    announce(display, DISPLAY_REMODELLED, now);
    announce(display, DISPLAY_CHANGED, now);
}

void display_configure(struct display *display, const struct sicp_model *model, bool is_configured,
                       usec_t now)
{
    display->model_is_configured = is_configured;
    if (model == display->values.model) {
        return;
    }
    if (!sicp_model_life_sign(model) && display->presence.state == DISPLAY_PENDING) {
        display->presence.state = DISPLAY_OFFLINE;
    }
    display->presence.misses = 0; /* they may have been the last model's fault */
    display_set_model(display, model, now);
    display_doubt_all(display, now);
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

void display_inherit(struct display *display, const struct sicp_property *property, int value,
                     usec_t now)
{
    set_value(display, property, value, now);
}

int display_value(const struct display *display, const struct sicp_property *property)
{
    return values_get(&display->values, property);
}

static struct freshness *freshness_of(const struct display *display,
                                      const struct sicp_property *property)
{
    return values_freshness(&display->values, property);
}

const struct freshness *display_freshness(const struct display *display)
{
    return display->values.freshness;
}

const struct sicp_property *display_life_sign(const struct display *display)
{
    return display->values.life_sign;
}

usec_t display_life_sign_due(const struct display *display, usec_t period)
{
    if (!display->values.life_sign) {
        return NEVER;
    }
    const struct freshness *life_sign = freshness_of(display, display->values.life_sign);
    bool backs_off = display->presence.state == DISPLAY_OFFLINE && life_sign->doubted_at != NEVER;
    return backs_off ? freshness_doubted_at(life_sign) : freshness_due(life_sign, period);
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

int display_proven_power(const struct display *display)
{
    return power_state_is_presumed(&display->power.state) ? SICP_UNKNOWN : display_power(display);
}

enum display_phase display_phase(const struct display *display)
{
    return power_phase(&display->power);
}

enum display_readiness display_readiness(const struct display *display)
{
    return power_readiness(&display->power);
}

enum display_habit display_habit(const struct display *display)
{
    return display->power.habit;
}

usec_t display_settles_at(const struct display *display)
{
    return display->power.state.until;
}

bool display_may_be_heading(const struct display *display, int value, usec_t now)
{
    return power_may_be_heading(&display->power, value, now);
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
        values_doubt_all_but_power(&display->values, now);
    }
    if (value == SICP_ON) {
        announce(display, DISPLAY_SWITCHED_ON, now);
    }
}

static void react(struct display *display, enum power_event event, usec_t now)
{
    power_apply(&display->power, event, now);
    show_power(display, now);
}

static void doubt_life_sign(struct display *display, usec_t now)
{
    if (display->values.life_sign) {
        freshness_doubt(freshness_of(display, display->values.life_sign), now);
    }
}

void display_settle(struct display *display, usec_t now)
{
    if (power_excuses_failure(&display->power) && display->presence.silences) {
        doubt_life_sign(display, now);
    }
    power_settle(&display->power, now);
    show_power(display, now);
}

void display_take_power(struct display *display, int value, usec_t now)
{
    power_read(&display->power, value, now);
    show_power(display, now);
}

void display_sent_power(struct display *display, int value, usec_t now)
{
    power_sent(&display->power, value, now);
}

void display_told_power(struct display *display, int value, bool can_be_read, usec_t now)
{
    values_mark_learnt(&display->values, power_property(display));
    if (value == SICP_ON && !can_be_read) {
        doubt_life_sign(display, now);
    }
    power_told(&display->power, value, can_be_read, now);
    show_power(display, now);
}

void display_called_on(struct display *display, usec_t now)
{
    power_called_on(&display->power, now);
    show_power(display, now);
}

void display_heard_broadcast(struct display *display, int value, usec_t now)
{
    power_broadcast(&display->power, value, now);
    show_power(display, now);
}

void display_overrule_power(struct display *display, int value, usec_t now)
{
    values_mark_learnt(&display->values, power_property(display));
    if (value == SICP_UNKNOWN) {
        doubt_life_sign(display, now);
    }
    power_overrule(&display->power, value, now);
    show_power(display, now);
}

void display_recall(struct display *display, const struct sicp_property *property, int value,
                    usec_t now)
{
    if (values_is_learnt(&display->values, property)) {
        return;
    }
    if (sicp_property_is_power(property)) {
        power_recall(&display->power, value, now);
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
    return presence_is_answering(&display->presence);
}

usec_t display_heard_at(const struct display *display)
{
    return display->presence.heard_at;
}

void display_heard(struct display *display, usec_t now)
{
    bool was_offline = display->presence.state == DISPLAY_OFFLINE;
    enum presence_change change = presence_heard(&display->presence, now);
    if (change == PRESENCE_RETURNED) {
        notice(display, LOG_INFO, "answers again");
    }
    power_heard(&display->power, was_offline, now);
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
    bool excused = power_excuses_failure(&display->power);
    if (presence_missed(&display->presence, garbled, excused) == PRESENCE_LOST) {
        power_lost(&display->power, now);
        show_power(display, now);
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
    if (was_online || power_excuses_failure(&display->power)) {
        react(display, PORT_LOST, now);
        announce(display, DISPLAY_CHANGED, now);
    }
}

/* ---- Reads ---- */

/* Each change costs a message, and Home Assistant a template for each entity. So the first values
 * of settings are told together: with other news, once all are asked, or when somebody asks. */
static bool can_wait(const struct display *display, const struct display_reading *reading)
{
    return reading->routine && reading->property->poll == SICP_POLL_SLOW &&
           freshness_of(display, reading->property)->unasked;
}

static void take_findings(struct display *display, const struct display_reading *reading,
                          usec_t now)
{
    const struct sicp_property *property = reading->property;
    bool in_standby = display_power(display) == SICP_OFF && !sicp_property_is_power(property);
    struct findings findings;
    reading_judge(reading, &display->values, in_standby || power_excuses_failure(&display->power),
                  now, &findings);
    for (const struct finding *item = findings.items; item < findings.items + findings.count;
         item++) {
        if (sicp_property_is_power(item->property)) {
            display_take_power(display, item->value, now);
        } else if (can_wait(display, reading)) {
            display->has_untold_values |=
                values_set(&display->values, item->property, item->value, now);
        } else {
            set_value(display, item->property, item->value, now);
        }
    }
    /* The stand-in's read is only a guess. */
    if (*findings.complaint.text && display_is_identified(display) &&
        values_first_complaint(&display->values, property)) {
        notice(display, LOG_WARNING, findings.complaint.text);
    }
}

static void take_life_sign(struct display *display, bool answered, usec_t now)
{
    if (power_take_life_sign(&display->power, answered, now)) {
        values_doubt_all(&display->values, now);
    }
    show_power(display, now);
}

static void renew(struct display *display, const struct display_reading *reading, bool answered)
{
    struct freshness *freshness = freshness_of(display, reading->property);
    bool starting = display_readiness(display) == DISPLAY_STARTING;
    if (reading->property == display->values.life_sign) {
        freshness_take_life_sign(freshness, reading->asked_at,
                                 starting ? reading->asked_at + READY_CHECK_PERIOD : NEVER);
    } else {
        freshness_take_read(freshness, reading->asked_at, answered);
    }
}

void display_take_reading(struct display *display, const struct display_reading *reading,
                          usec_t now)
{
    const struct sicp_property *property = reading->property;
    const struct sicp_property *life_sign = display->values.life_sign;
    bool answered = reading->reply && reading->reply->mode == SICP_REPLY;
    if (property) {
        if (reading->reply && property == life_sign && !sicp_property_is_power(property)) {
            take_life_sign(display, answered, now);
        }
        take_findings(display, reading, now);
        renew(display, reading, answered);
    }
    if (!reading->routine || !values_any_unasked(&display->values)) {
        tell_untold_values(display, now);
    }
    if (!reading->reply && display->presence.misses > 0 &&
        !power_excuses_failure(&display->power)) {
        freshness_of(display, life_sign)->doubted_at =
            now + presence_retry_delay(&display->presence);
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

void display_commanded(struct display *display, const struct sicp_property *property, usec_t now)
{
    tell_untold_values(display, now);
    announce(display, sicp_property_has_state(property) ? DISPLAY_COMMANDED : DISPLAY_KEYED, now);
}

void display_write_acknowledged(struct display *display, const struct sicp_property *property,
                                int value, usec_t now)
{
    if (property->destructive) {
        start_afresh(display, now);
    } else if (sicp_property_has_state(property)) {
        set_value(display, property, value, now);
        freshness_take_write(freshness_of(display, property), true, now);
    }
}

void display_write_in_doubt(struct display *display, const struct sicp_property *property,
                            int value, usec_t now)
{
    if (property->destructive) {
        start_afresh(display, now);
    } else if (property->read) {
        freshness_take_write(freshness_of(display, property), false, now);
    } else if (display_value(display, property) != value) {
        forget(display, property, now);
    }
}

void display_took_setting(struct display *display, const struct sicp_property *property, usec_t now)
{
    /* It may yet load its stored settings over this one, as it finishes booting. */
    freshness_doubt(freshness_of(display, property), display_settles_at(display));
    react(display, TAKES, now);
}

void display_dropped_setting(struct display *display, usec_t now)
{
    react(display, DROPS, now);
}
