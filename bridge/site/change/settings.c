#include "settings.h"

#include "devices/observers.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

/* How long a number must rest. A remote control's steps are seen only by polls, which are rarer. */
#define COMMANDED_REST SECONDS(1)
#define OUTSIDE_REST SECONDS(3)
#define LONGEST_HOLD SECONDS(60)

/* A write whose command has failed may yet take effect, as in a display that is only slow. */
#define WRITE_EXPLAINS_FOR SECONDS(60)

/* After a key, the chain reads the display's everyday values within a few seconds. */
#define ACTION_EXPLAINS_FOR SECONDS(5)

struct followed_setting {
    int shown; /* in state; may be SICP_UNKNOWN */
    int known; /* the last value that was not SICP_UNKNOWN */
    bool was_known;
    bool is_baseline; /* a reading that differs from `known` is a change, and no first reading */

    struct last_write {
        const void *token; /* NULL once its command has ended */
        usec_t explains_until;
        int value;
        enum change_cause cause;
    } write, earlier_write;

    struct held_change {
        usec_t began_at; /* 0 if no change is being held */
        usec_t moved_at;
        int from;
        enum change_cause cause;
    } held;
};

struct followed_display {
    const struct sicp_model *model;
    bool is_restoring;
    size_t held_count;
    usec_t action_explains_until;
    enum change_cause action_cause;
    struct followed_setting settings[]; /* one for each of the model's properties */
};

bool settings_include(const struct sicp_property *property)
{
    return property->write && sicp_property_has_state(property) && property->type != SICP_CLOCK;
}

static struct followed_setting *setting_of(const struct device *display,
                                           const struct sicp_property *property)
{
    return &display->followed->settings[sicp_model_position(display->followed->model, property)];
}

/* ---- Reporting ---- */

static void report(const struct device *display, const struct sicp_property *property,
                   const struct held_change *held, int to)
{
    cJSON *values = cJSON_CreateObject();
    sicp_value_add_json(values, property, held->from, device_source_names(display));
    sicp_value_add_json(values, property, to, device_source_names(display));
    struct change change = {.time = site_date_time(display->site, held->began_at),
                            .path = display->path,
                            .what = property->name,
                            .from = values->child,
                            .to = values->child->next,
                            .cause = change_cause_name(held->cause)};
    observers_report_change(display->site, &change);
    cJSON_Delete(values);
}

static void release(const struct device *display, const struct sicp_property *property)
{
    struct followed_setting *setting = setting_of(display, property);
    struct held_change held = setting->held;
    if (!held.began_at) {
        return;
    }
    setting->held.began_at = 0;
    display->followed->held_count--;
    if (sicp_property_is_power(property) && setting->shown == SICP_UNKNOWN) {
        setting->known = held.from; /* the display acknowledged the power, but never showed it */
    }
    if (setting->known != held.from) {
        report(display, property, &held, setting->known);
    }
}

static bool is_commanded(const struct followed_setting *setting)
{
    return setting->write.token && setting->write.cause == setting->held.cause;
}

/* On a busy line, a slider's next value may wait for seconds. */
static bool has_waiting_write(const struct device *display, const struct sicp_property *property)
{
    return chain_intended_value(display->chain->engine, display->id, property) !=
           chain_value(display->chain->engine, display->id, property);
}

static void release_if_due(const struct device *display, const struct sicp_property *property,
                           usec_t now)
{
    const struct followed_setting *setting = setting_of(display, property);
    if (!setting->held.began_at) {
        return;
    }
    usec_t rest = setting->held.cause == CHANGE_FROM_OUTSIDE ? OUTSIDE_REST : COMMANDED_REST;
    bool rests = property->type != SICP_NUMBER ||
                 (now - setting->held.moved_at >= rest && !has_waiting_write(display, property));
    /* No command sees a raw ON through, so only the phase tells that it has yet to show. */
    bool is_unproven = sicp_property_is_power(property) &&
                       sicp_model_reads_power(display->followed->model) &&
                       device_phase(display) == DISPLAY_PHASE_STARTING;
    if ((rests && !is_unproven && !is_commanded(setting)) ||
        now - setting->held.began_at >= LONGEST_HOLD) {
        release(display, property);
    }
}

void settings_advance(struct device *display, usec_t now)
{
    const struct followed_display *followed = display->followed;
    for (size_t i = 0; followed && followed->held_count && i < followed->model->property_count;
         i++) {
        release_if_due(display, &followed->model->properties[i], now);
    }
}

void settings_stop(struct device *display)
{
    const struct followed_display *followed = display->followed;
    for (size_t i = settings_switched_on_by(display) ? 1 : 0;
         followed && i < followed->model->property_count; i++) {
        release(display, &followed->model->properties[i]);
    }
}

/* ---- Finding the cause ---- */

static enum change_cause cause_of(const struct device *display,
                                  const struct sicp_property *property, int value, usec_t now)
{
    const struct followed_setting *setting = setting_of(display, property);
    const struct last_write *write = &setting->write;
    /* While a command is under way, a display may fall back, or hold a number at its own limit. */
    bool is_its_outcome =
        write->token && (property->type == SICP_NUMBER ||
                         (setting->held.began_at && setting->held.cause == write->cause));
    if (now < write->explains_until && (value == write->value || is_its_outcome)) {
        return write->cause;
    }
    /* An OFF may take effect only after the next ON has been sent. */
    if (now < setting->earlier_write.explains_until && value == setting->earlier_write.value) {
        return setting->earlier_write.cause;
    }
    return now < display->followed->action_explains_until ? display->followed->action_cause
                                                          : CHANGE_FROM_OUTSIDE;
}

static void hold(const struct device *display, const struct sicp_property *property, int from,
                 enum change_cause cause, usec_t now)
{
    struct held_change *held = &setting_of(display, property)->held;
    if (!held->began_at) {
        *held = (struct held_change){.began_at = now, .from = from, .cause = cause};
        display->followed->held_count++;
    }
    held->moved_at = now;
}

static void on_value(struct device *display, const struct sicp_property *property, int value,
                     usec_t now)
{
    struct followed_setting *setting = setting_of(display, property);
    enum change_cause cause = cause_of(display, property, value, now);
    bool is_written = now < setting->write.explains_until && value == setting->write.value;
    if (setting->held.cause != cause) {
        release(display, property);
    }
    bool is_trusted = setting->shown != SICP_UNKNOWN || (property->read && setting->is_baseline);
    int from = is_written && !is_trusted ? SICP_UNKNOWN : setting->known;
    if ((setting->is_baseline || is_written) && from != value) {
        hold(display, property, from, cause, now);
        device_note_change(display, now);
    }
    if (!setting->write.token) {
        setting->write.explains_until = 0;
    }
    if (value == setting->earlier_write.value) {
        setting->earlier_write.explains_until = 0;
    }
    setting->shown = setting->known = value;
    setting->was_known = setting->is_baseline = true;
    release_if_due(display, property, now);
}

/* ---- Following a display ---- */

static void start_afresh(struct followed_display *followed, size_t first)
{
    for (size_t i = first; i < followed->model->property_count; i++) {
        followed->settings[i].shown = followed->settings[i].known = SICP_UNKNOWN;
        followed->settings[i].is_baseline = false;
    }
}

/* Power means the same on every model, and so goes on. */
static void follow_model(struct device *display, const struct sicp_model *model)
{
    struct followed_display *before = display->followed;
    if (before && model && config_model_equal(before->model, model)) {
        before->model = model;
        return;
    }
    for (size_t i = model ? 1 : 0; before && i < before->model->property_count; i++) {
        release(display, &before->model->properties[i]);
    }
    display->followed = NULL;
    if (model) {
        size_t head = sizeof *before;
        size_t each = sizeof(struct followed_setting);
        display->followed = memory_new(head + model->property_count * each);
        if (before) {
            memcpy(display->followed, before, head + each);
        }
        display->followed->model = model;
        start_afresh(display->followed, before ? 1 : 0);
    }
    free(before);
}

static void update_setting(struct device *display, const struct sicp_property *property,
                           bool is_offline, usec_t now)
{
    struct followed_setting *setting = setting_of(display, property);
    int value = chain_value(display->chain->engine, display->id, property);
    if (value == setting->shown) {
        /* A restored OFF stands once the display is found silent, as it would be in standby. */
        setting->is_baseline |= is_offline && value != SICP_UNKNOWN;
    } else if (display->followed->is_restoring) {
        setting->shown = value;
    } else if (value != SICP_UNKNOWN) {
        on_value(display, property, value, now);
    } else {
        setting->shown = SICP_UNKNOWN;
        device_note_change(display, now); /* though it is no event */
    }
}

void settings_update(struct device *display, usec_t now)
{
    struct chain_view view = chain_view(display->chain->engine, display->id);
    if (view.model != (display->followed ? display->followed->model : NULL)) {
        follow_model(display, view.model);
    }
    for (size_t i = 0; view.model && i < view.model->property_count; i++) {
        if (settings_include(&view.model->properties[i])) {
            update_setting(display, &view.model->properties[i], view.presence == CHAIN_OFFLINE,
                           now);
        }
    }
}

/* ---- Commands ---- */

void settings_on_action(struct device *display, enum change_cause cause, usec_t now)
{
    display->followed->action_explains_until = now + ACTION_EXPLAINS_FOR;
    display->followed->action_cause = cause;
}

void settings_on_command(const struct device *display, const struct sicp_property *property,
                         usec_t now)
{
    release_if_due(display, property, now);
}

void settings_on_write(struct device *display, const struct chain_sent_write *write,
                       enum change_cause cause, usec_t now)
{
    struct followed_setting *setting = setting_of(display, write->property);
    if (setting->write.token != write->token) {
        setting->earlier_write = setting->write;
    }
    setting->write =
        (struct last_write){write->token, now + WRITE_EXPLAINS_FOR, write->value, cause};
    if (!sicp_property_has_state(write->property)) {
        settings_on_action(display, cause, now);
    }
}

/* A reset is one change. What is read after it are first readings. */
static void on_reset(struct device *display, const struct sicp_property *reset, usec_t now)
{
    const struct last_write *write = &setting_of(display, reset)->write;
    settings_stop(display);
    start_afresh(display->followed, 1);
    device_note_change(display, now);
    report(display, reset,
           &(struct held_change){.began_at = now, .from = SICP_UNKNOWN, .cause = write->cause},
           write->value);
}

void settings_on_completion(struct device *display, const struct chain_completion *completion,
                            usec_t now)
{
    const struct sicp_property *property =
        display->followed ? sicp_model_find(display->followed->model, completion->property, NULL)
                          : NULL;
    struct last_write *write = property ? &setting_of(display, property)->write : NULL;
    if (!write || write->token != completion->token) {
        return;
    }
    write->token = NULL;
    if (completion->outcome == CHAIN_OK) {
        write->explains_until = setting_of(display, property)->earlier_write.explains_until = 0;
    }
    if (completion->outcome == CHAIN_OK && property->destructive) {
        on_reset(display, property, now);
    }
    release_if_due(display, property, now);
}

/* ---- What is remembered ---- */

int settings_last_known(const struct device *display, const struct sicp_property *property)
{
    return setting_of(display, property)->known;
}

bool settings_was_known(const struct device *display, const struct sicp_property *property)
{
    return setting_of(display, property)->was_known;
}

void settings_restore(struct device *display, const struct sicp_property *property, int value)
{
    struct followed_setting *setting = setting_of(display, property);
    display->followed->is_restoring = true;
    if (value != SICP_UNKNOWN || !sicp_property_is_power(property)) {
        chain_restore_value(display->chain->engine, display->id, property, value);
    }
    display->followed->is_restoring = false;
    setting->was_known = true;
    if (setting->shown == value && !property->read) {
        setting->known = value;
        setting->is_baseline = value != SICP_UNKNOWN;
    } else if (!setting->is_baseline) {
        setting->known = value;
    }
}

const char *settings_switched_on_by(const struct device *display)
{
    const struct followed_setting *power = display->followed ? display->followed->settings : NULL;
    if (!power || !power->write.token || power->write.value != SICP_ON ||
        !sicp_model_reads_power(display->followed->model)) {
        return NULL;
    }
    int from = power->held.began_at ? power->held.from : power->known;
    return from == SICP_OFF ? change_cause_name(power->write.cause) : NULL;
}

void settings_restore_switching_on(struct device *display, const char *cause_name)
{
    struct followed_setting *power = display->followed->settings;
    for (enum change_cause cause = 0; !power->is_baseline && cause < CHANGE_FROM_OUTSIDE; cause++) {
        if (text_equals(change_cause_name(cause), cause_name)) {
            power->earlier_write = (struct last_write){
                NULL, display->site->date_time_at + WRITE_EXPLAINS_FOR, SICP_ON, cause};
            power->known = SICP_OFF;
            power->is_baseline = true;
        }
    }
}
