/* What a reply, a silence or a lost port means for a display's presence, values and power. */
#include "record.h"
#include "sicp/codec.h"

/* Commands may be waiting for a booting display, and half a second is not noticed beside a boot. */
#define READY_CHECK_PERIOD MILLISECONDS(500)

static void notice(const struct display *display, enum notice_kind kind, enum log_level level,
                   const char *message)
{
    display->context->notice(display->context->listener,
                             &(struct notice){kind, level, display->id, message});
}

/* ---- Presence ---- */

void display_on_reply(struct display *display, usec_t now)
{
    bool was_offline = display->presence.state == DISPLAY_OFFLINE;
    enum presence_change change = presence_on_reply(&display->presence, now);
    if (change == PRESENCE_RETURNED) {
        notice(display, NOTICE_ONLINE_AGAIN, LOG_INFO, "answers again");
    }
    power_note_reply(&display->power, was_offline, now);
    if (change != PRESENCE_SAME) {
        values_mark_all_stale(&display->values, now);
        record_show_power(display, now);
        record_notify(display, DISPLAY_CAME_ONLINE, now);
        record_notify(display, DISPLAY_CHANGED, now);
    }
}

static void explain_silence(const struct display *display)
{
    if (display->presence.garbled) {
        notice(display, NOTICE_OFFLINE_GARBLED, LOG_WARNING,
               "offline: its replies are garbled; check the baud rate and the cable, and that no "
               "two displays have this Set ID");
    } else if (display_phase(display) == DISPLAY_PHASE_OFF) {
        notice(display, NOTICE_OFFLINE_IN_STANDBY, LOG_INFO,
               "offline: silent since it was switched off");
    } else if (display_power(display) == SICP_OFF) {
        notice(display, NOTICE_OFFLINE_IN_STANDBY, LOG_INFO,
               "offline: it has stopped answering in standby");
    } else {
        notice(display, NOTICE_OFFLINE, LOG_WARNING,
               "offline: no answer; check its power, the cable, its Set ID and its model");
    }
}

void display_on_miss(struct display *display, bool garbled, usec_t now)
{
    bool excused = power_excuses_failure(&display->power);
    if (presence_on_miss(&display->presence, garbled, excused) == PRESENCE_LOST) {
        power_note_offline(&display->power, now);
        record_show_power(display, now);
        record_notify(display, DISPLAY_CHANGED, now);
        explain_silence(display);
    }
}

void display_on_overdue(struct display *display)
{
    presence_on_miss(&display->presence, false, true);
}

void display_port_opened(struct display *display, usec_t now)
{
    display->presence.misses = 0;
    values_mark_all_stale(&display->values, now);
}

void display_port_closed(struct display *display, usec_t now)
{
    bool was_online = presence_on_port_closed(&display->presence);
    if (was_online || power_excuses_failure(&display->power)) {
        record_power_event(display, PORT_LOST, now);
        record_notify(display, DISPLAY_CHANGED, now);
    }
}

/* ---- What the end of a read means ---- */

struct read_result {
    size_t count;
    struct read_value {
        const struct sicp_property *property;
        int value; /* may be SICP_UNKNOWN */
    } items[2];
    struct error warning; /* for the log; or empty */
};

static void add_value(struct read_result *result, const struct sicp_property *property, int value)
{
    result->items[result->count++] = (struct read_value){property, value};
}

static void interpret_failure(const struct sicp_property *property, struct values *values,
                              const char *what, struct read_result *result)
{
    if (freshness_count_failure(values_freshness(values, property))) {
        add_value(result, property, SICP_UNKNOWN);
        error_set(&result->warning,
                  "%s is unknown: the display %s. If that stays so, check its model (now %s)",
                  property->name, what, values->model->name);
    }
}

static void interpret_answer(const struct display_reading *reading, struct values *values,
                             usec_t now, struct read_result *result)
{
    const struct sicp_property *property = reading->property;
    int value = sicp_decode_value(reading->reply, property);
    if (property->type != SICP_CLOCK || !reading->routine ||
        !values_clock_runs_true(values, property, value, now)) {
        add_value(result, property, value);
    }
    if (value != SICP_UNKNOWN) {
        values_freshness(values, property)->failures = 0;
        return;
    }
    freshness_count_failure(values_freshness(values, property));
    error_set(
        &result->warning,
        "%s is unknown: model %s does not list the value in %s. Check the model, or extend it",
        property->name, values->model->name, sicp_frame_format(reading->reply).text);
}

/* Counts the read, which must have a property, as a success or a failure, and stores no value. With
 * `excused`, a refusal or a silence is neither. */
static void interpret_reading(const struct display_reading *reading, struct values *values,
                              bool excused, usec_t now, struct read_result *result)
{
    const struct sicp_property *property = reading->property;
    const struct sicp_frame *reply = reading->reply;
    result->count = 0;
    result->warning.text[0] = '\0';
    if (!reply || reply->mode == SICP_REFUSAL) {
        /* presence.c judges a silence on the liveness read. */
        if (!excused && (reply || property != values->liveness)) {
            interpret_failure(property, values,
                              reply ? "refuses to read it" : "does not answer its read", result);
        }
    } else if (sicp_has_index_of(reply, property)) {
        interpret_answer(reading, values, now, result);
    } else {
        const struct sicp_property *carried = sicp_decode_property(reply, values->model);
        if (carried) {
            add_value(result, carried, sicp_decode_value(reply, carried));
        }
        interpret_failure(property, values, "answers its read with another index", result);
    }
}

/* ---- Storing what was read ---- */

void display_on_power_read(struct display *display, int value, usec_t now)
{
    power_note_read(&display->power, value, now);
    record_show_power(display, now);
}

/* Each change costs a message, and costs Home Assistant a template for each entity. So the first
 * values of slow settings are reported together: with the next other change, once all have been
 * read, or when somebody asks. */
static bool can_wait(const struct display *display, const struct display_reading *reading)
{
    return reading->routine && reading->property->poll == SICP_POLL_SLOW &&
           values_freshness(&display->values, reading->property)->never_read;
}

static void store_reading(struct display *display, const struct display_reading *reading,
                          usec_t now)
{
    const struct sicp_property *property = reading->property;
    bool in_standby = display_power(display) == SICP_OFF && !sicp_property_is_power(property);
    bool is_offline = display->presence.state == DISPLAY_OFFLINE;
    struct read_result result;
    interpret_reading(reading, &display->values,
                      in_standby || is_offline || power_excuses_failure(&display->power), now,
                      &result);
    for (const struct read_value *item = result.items; item < result.items + result.count; item++) {
        if (sicp_property_is_power(item->property)) {
            display_on_power_read(display, item->value, now);
        } else if (can_wait(display, reading)) {
            display->has_unreported_values |=
                values_set(&display->values, item->property, item->value, now);
        } else {
            record_set_value(display, item->property, item->value, now);
        }
    }
    /* The fallback model's read is only a guess, so its failure is no cause for a warning. */
    if (*result.warning.text && display_is_identified(display) &&
        values_first_warning(&display->values, property)) {
        notice(display, NOTICE_VALUE_UNKNOWN, LOG_WARNING, result.warning.text);
    }
}

static void on_liveness(struct display *display, bool answered, usec_t now)
{
    if (power_note_liveness(&display->power, answered, now)) {
        values_mark_all_stale(&display->values, now);
    }
    record_show_power(display, now);
}

static void renew(struct display *display, const struct display_reading *reading, bool answered)
{
    struct freshness *freshness = values_freshness(&display->values, reading->property);
    bool starting = display_readiness(display) == DISPLAY_STARTING;
    if (reading->property == display->values.liveness) {
        freshness_on_liveness(freshness, reading->asked_at,
                              starting ? reading->asked_at + READY_CHECK_PERIOD : NEVER);
    } else {
        freshness_on_read(freshness, reading->asked_at, answered);
    }
}

void display_on_reading(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    const struct sicp_property *liveness = display->values.liveness;
    bool answered = reading->reply && reading->reply->mode == SICP_REPLY;
    if (property) {
        if (reading->reply && property == liveness && !sicp_property_is_power(property)) {
            on_liveness(display, answered, now);
        }
        store_reading(display, reading, now);
        renew(display, reading, answered);
    }
    if (!reading->routine || !values_any_never_read(&display->values)) {
        record_flush_values(display, now);
    }
    if (!reading->reply && display->presence.misses > 0 &&
        !power_excuses_failure(&display->power)) {
        values_freshness(&display->values, liveness)->stale_at =
            now + presence_retry_delay(&display->presence);
    }
}
