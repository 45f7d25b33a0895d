#include "power_by_signal.h"

#include "sicp/codec.h"
#include "util/text.h"

#include <string.h>

/* A full line can afford a check this often. A dozen checks beyond that rate make a burst, which
 * lasts for up to BURST_THRESHOLD after the last of them. */
#define AFFORDABLE_CHECK MILLISECONDS(150)
#define BURST_THRESHOLD MILLISECONDS(1500)

/* If commands keep the check off the line for longer, the signal is read again instead. */
#define LONGEST_HOLD SECONDS(1)

#define MAX_OPTIONS 64

#define OFF_SIGNAL "power_off"
#define GOOD_SIGNAL "normal"

/* `value` must not be SICP_UNKNOWN. */
static bool is_named(const struct sicp_property *signal, int value, const char *name)
{
    return text_same_name(signal->options.items[value].name, name);
}

const struct sicp_property *power_by_signal_property(const struct sicp_model *model)
{
    for (size_t i = 1; i < model->property_count && sicp_model_reads_power(model); i++) {
        const struct sicp_property *property = &model->properties[i];
        if (strcmp(property->name, "signal") == 0) {
            bool usable = property->read && property->poll != SICP_POLL_SLOW &&
                          property->options.count <= MAX_OPTIONS &&
                          sicp_options_find(&property->options, OFF_SIGNAL) != SICP_UNKNOWN;
            return usable ? property : NULL;
        }
    }
    return NULL;
}

static bool means_on(const struct signal_record *record, const struct sicp_property *signal,
                     int value)
{
    return !is_named(signal, value, OFF_SIGNAL) && !(record->standby_values >> value & 1);
}

static bool is_running(const struct display *display)
{
    return display_phase(display) == DISPLAY_PHASE_ON && display_is_answering(display) &&
           display_readiness(display) != DISPLAY_STANDBY;
}

bool power_by_signal_is_usable(const struct power_by_signal *by_signal,
                               const struct display *display, const struct sicp_property *signal)
{
    const struct signal_record *record = &by_signal->displays[display_id(display)];
    int value = display_value(display, signal);
    const struct freshness *freshness =
        &display_freshness(display)[sicp_model_position(display_model(display), signal)];
    if (!is_running(display) || freshness->failures) {
        return false;
    }
    /* After standby the signal is unknown, and its first value will be judged like any change. */
    return value == SICP_UNKNOWN ? freshness->stale_at != NEVER : means_on(record, signal, value);
}

static bool is_burst(const struct power_by_signal *by_signal, int power, usec_t now)
{
    return by_signal->bursts[power] > now + BURST_THRESHOLD;
}

static void extend_burst(struct power_by_signal *by_signal, int power, usec_t now)
{
    by_signal->bursts[power] = usec_min(usec_max(by_signal->bursts[power], now) + AFFORDABLE_CHECK,
                                        now + 2 * BURST_THRESHOLD);
}

bool power_by_signal_sees_many_go_off(const struct power_by_signal *by_signal, usec_t now)
{
    return is_burst(by_signal, SICP_OFF, now);
}

bool power_by_signal_awaits_check(const struct power_by_signal *by_signal,
                                  const struct display *display)
{
    return by_signal->displays[display_id(display)].holding != HOLDING_NOTHING;
}

bool power_by_signal_wants_probe(const struct power_by_signal *by_signal,
                                 const struct display *display)
{
    return by_signal->displays[display_id(display)].standby_probe != STANDBY_PROBED &&
           display_power(display) == SICP_OFF && display_settles_at(display) == NEVER &&
           display_is_answering(display);
}

/* ---- Replies ---- */

static void conclude_probe(struct power_by_signal *by_signal, const struct work *work,
                           uint64_t values)
{
    struct signal_record *own = &by_signal->displays[display_id(work->display)];
    own->standby_values = values;
    FOR_EACH_DISPLAY (other, work->task->context->displays) {
        struct signal_record *record = &by_signal->displays[display_id(other)];
        if (record->standby_probe == STANDBY_UNPROBED &&
            display_model(other) == display_model(work->display)) {
            record->standby_values = values;
        }
    }
}

static void on_standby_probe(struct power_by_signal *by_signal, const struct work *work,
                             const struct wire_outcome *outcome)
{
    struct signal_record *record = &by_signal->displays[display_id(work->display)];
    int value = task_value_in(work, outcome);
    if (outcome->kind == WIRE_INTERRUPTED) {
        return;
    }
    record->standby_probe = STANDBY_PROBED;
    if (value != SICP_UNKNOWN && !is_named(work->property, value, OFF_SIGNAL)) {
        record->holding = HOLDING_PROBE; /* the display may just have been switched on */
        record->held = *outcome;
    } else if (wire_has_reply(outcome)) {
        conclude_probe(by_signal, work, 0);
    }
}

static void on_signal(struct power_by_signal *by_signal, const struct work *work,
                      const struct wire_outcome *outcome)
{
    struct signal_record *record = &by_signal->displays[display_id(work->display)];
    int value = task_value_in(work, outcome);
    int shown = display_value(work->display, work->property);
    if (value == SICP_UNKNOWN || value == shown || !is_running(work->display)) {
        task_deliver_reading(work, outcome, true);
        return;
    }
    bool says_on = means_on(record, work->property, value);
    /* A first "normal" needs no check: it misleads no more than a signal that has not changed. */
    if (says_on && shown == SICP_UNKNOWN && is_named(work->property, value, GOOD_SIGNAL)) {
        task_deliver_reading(work, outcome, true);
    } else if (says_on && is_burst(by_signal, SICP_ON, outcome->ended)) {
        extend_burst(by_signal, SICP_ON, outcome->ended);
        task_deliver_reading(work, outcome, true);
    } else {
        record->holding = HOLDING_CHANGE;
        record->held = *outcome;
    }
}

static void on_check(struct power_by_signal *by_signal, const struct work *check,
                     const struct sicp_property *signal, const struct wire_outcome *outcome)
{
    struct signal_record *record = &by_signal->displays[display_id(check->display)];
    struct work asked = {.display = check->display, .property = signal};
    int value = task_value_in(&asked, &record->held);
    int power = task_value_in(check, outcome);
    bool was_probe = record->holding == HOLDING_PROBE;
    record->holding = HOLDING_NOTHING;
    task_deliver_reading(check, outcome, true);
    if (was_probe) {
        if (power == SICP_OFF) {
            conclude_probe(by_signal, check, record->standby_values | (uint64_t)1 << value);
        }
        return;
    }
    bool signal_is_on = !is_named(signal, value, OFF_SIGNAL);
    if (signal_is_on && power == SICP_ON) {
        extend_burst(by_signal, SICP_ON, outcome->ended);
    } else if (signal_is_on) {
        by_signal->bursts[SICP_ON] = 0;
    }
    if (display_power(check->display) != SICP_OFF && wire_has_reply(outcome) &&
        outcome->ended - record->held.ended <= LONGEST_HOLD) {
        task_deliver_reading(&asked, &record->held, true);
    }
}

void power_by_signal_on_poll(struct power_by_signal *by_signal, const struct work *work,
                             const struct wire_outcome *outcome)
{
    const struct sicp_property *signal = power_by_signal_property(display_model(work->display));
    int power = display_power(work->display);
    if (signal && power_by_signal_awaits_check(by_signal, work->display)) {
        on_check(by_signal, work, signal, outcome);
    } else if (signal && work->property == signal && work->is_a_probe) {
        on_standby_probe(by_signal, work, outcome);
    } else if (signal && work->property == signal) {
        on_signal(by_signal, work, outcome);
    } else {
        task_deliver_reading(work, outcome, true);
    }
    if (power == SICP_ON && display_power(work->display) == SICP_OFF) {
        extend_burst(by_signal, SICP_OFF, outcome->ended);
    }
}

void power_by_signal_on_display_event(struct power_by_signal *by_signal,
                                      const struct display *display, enum display_event event)
{
    struct signal_record *record = &by_signal->displays[display_id(display)];
    if (event == DISPLAY_MODEL_CHANGED || event == DISPLAY_REMOVED) {
        *record = (struct signal_record){0};
    } else if (event == DISPLAY_SWITCHED_ON && record->standby_probe == STANDBY_PROBED) {
        record->standby_probe = STANDBY_PROBED_EARLIER;
    }
}
