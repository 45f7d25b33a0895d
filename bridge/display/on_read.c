/* What the end of a read means for a display's values, power and condition. */
#include "record.h"
#include "sicp/codec.h"

/* Commands may be waiting for a booting display, and half a second is not noticed beside a boot. */
#define READY_CHECK_PERIOD MILLISECONDS(500)

/* A first refusal of the liveness read is checked this soon, when a burst of noise is over. */
#define REFUSAL_CHECK_DELAY MILLISECONDS(250)

/* A bad cable loses three reads in a row now and then, and must not fill the log. */
#define SILENCE_LOG_PERIOD SECONDS(3600)

static bool is_refusal(const struct display_reading *reading)
{
    return reading->reply && reading->reply->mode == SICP_REFUSAL;
}

/* The fallback model's read is only a guess, so its failure is no cause for a warning. */
static bool may_blame_model(struct display *display, const struct sicp_property *property)
{
    return display_is_identified(display) && values_first_warning(&display->values, property);
}

/* ---- Answers ---- */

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

static void store(struct display *display, const struct display_reading *reading,
                  const struct sicp_property *property, int value, usec_t now)
{
    if (sicp_property_is_power(property)) {
        display_on_power_read(display, value, now);
    } else if (can_wait(display, reading)) {
        display->has_unreported_values |= values_set(&display->values, property, value, now);
    } else {
        record_set_value(display, property, value, now);
    }
}

static void on_answer(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    struct values *values = &display->values;
    int value = sicp_decode_value(reading->reply, property);
    if (property->type != SICP_CLOCK || !reading->routine ||
        !values_clock_runs_true(values, property, value, now)) {
        store(display, reading, property, value, now);
    }
    if (value != SICP_UNKNOWN) {
        values_freshness(values, property)->failures = 0;
        return;
    }
    freshness_count_failure(values_freshness(values, property));
    if (may_blame_model(display, property)) {
        record_notice(
            display, NOTICE_VALUE_UNKNOWN, LOG_WARNING,
            "%s is unknown: model %s does not list the value in %s. Check the model, or extend it",
            property->name, values->model->name, sicp_frame_format(reading->reply).text);
    }
}

static void blame_model(struct display *display, const struct sicp_property *property,
                        const char *what)
{
    if (may_blame_model(display, property)) {
        record_notice(display, NOTICE_VALUE_UNKNOWN, LOG_WARNING,
                      "%s is unknown: the display %s. If that stays so, check its model (now %s)",
                      property->name, what, display->values.model->name);
    }
}

static void on_other_index(struct display *display, const struct display_reading *reading,
                           usec_t now)
{
    const struct sicp_property *property = reading->property;
    const struct sicp_property *carried =
        sicp_decode_property(reading->reply, display->values.model);
    if (carried) {
        store(display, reading, carried, sicp_decode_value(reading->reply, carried), now);
    }
    if (freshness_count_failure(values_freshness(&display->values, property))) {
        store(display, reading, property, SICP_UNKNOWN, now);
        blame_model(display, property, "answers its read with another index");
    }
}

static void on_reply(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    bool is_liveness = property == display->values.liveness;
    bool is_back = is_liveness && condition_refuses_liveness(&display->condition);
    if (is_liveness && power_note_liveness_answer(&display->power, now)) {
        values_mark_all_stale(&display->values, now);
    }
    condition_on_answer(&display->condition, &display->values, property, now,
                        display->context->warm_up);
    if (sicp_has_index_of(reading->reply, property)) {
        on_answer(display, reading, now);
    } else {
        on_other_index(display, reading, now);
    }
    if (is_liveness) {
        record_show_power(display, now);
    }
    if (is_back) {
        record_notify(display, DISPLAY_CONDITION_CHANGED, now);
    }
}

/* ---- A display that refuses its liveness read ---- */

/* Whether what is known of the display's power explains any failure of a read. */
static bool is_excused(const struct display *display)
{
    return display_power(display) == SICP_OFF || display->presence.state == DISPLAY_OFFLINE ||
           power_excuses_failure(&display->power);
}

static void log_refusals(struct display *display, bool has_worked)
{
    const char *read = display->values.liveness->name;
    const char *model = display->values.model->name;
    bool is_late = display->condition.was_starting;
    enum log_level level = is_late ? LOG_WARNING : LOG_INFO;
    const char *cause = is_late ? "it was switched on, so if it is only slow, raise warm_up"
                                : "it is probably booting or in standby";
    if (has_worked) {
        record_notice(display, NOTICE_READS_FAIL, level,
                      "now refuses to read %s; %s. All is read again once it answers. If the panel "
                      "was replaced, check the configuration",
                      read, cause);
    } else {
        record_notice(display, NOTICE_READS_FAIL, level,
                      "has refused every read so far; %s. If it shows a picture, it may be no %s",
                      cause, model);
    }
}

static void on_liveness_refused(struct display *display, bool is_new, usec_t now)
{
    struct condition *condition = &display->condition;
    bool has_worked = values_freshness(&display->values, display->values.liveness)->has_worked;
    bool refuses_all = condition_refuses_all(condition);
    /* Where power rests on an acknowledgment, a read that is always refused must not undo that. */
    bool is_telling = is_new || record_reads_power(display) || (has_worked && refuses_all);
    power_note_liveness_refused(&display->power, is_telling, now);
    record_show_power(display, now);
    condition->was_starting |= display_readiness(display) == DISPLAY_STARTING;
    if (!refuses_all || is_excused(display)) {
        return;
    }
    record_drop_readings(display, now);
    if (is_new && has_worked) {
        record_notify(display, DISPLAY_CONDITION_CHANGED, now);
    }
    bool may_be_booting = !has_worked && now < condition->settles_at;
    if (!condition->refusal_logged && !may_be_booting && display_is_identified(display)) {
        condition->refusal_logged = true;
        log_refusals(display, has_worked);
    }
}

/* ---- Reads that are refused or ignored ---- */

static void log_loss(struct display *display, const struct display_reading *reading,
                     enum condition_cause cause, usec_t now)
{
    struct condition *condition = &display->condition;
    const char *verb = reading->reply ? "refuses" : "ignores";
    if (condition->loss_logged || (!reading->reply && now < condition->silence_quiet_until)) {
        return;
    }
    condition->loss_logged = true;
    if (!reading->reply) {
        condition->silence_quiet_until = now + SILENCE_LOG_PERIOD;
    }
    if (cause == CONDITION_NO_SIGNAL) {
        record_notice(display, NOTICE_READS_FAIL, LOG_INFO,
                      "%s reads such as that of %s while it has no signal. All is read again once "
                      "it answers",
                      verb, reading->property->name);
    } else {
        record_notice(display, NOTICE_READS_FAIL, LOG_WARNING,
                      "now %s the read of %s, and perhaps others; it may be booting, in standby or "
                      "without a signal. If the panel was replaced, check the configuration",
                      verb, reading->property->name);
    }
}

static void on_given_up(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    struct condition *condition = &display->condition;
    enum condition_cause cause = condition_cause(condition, &display->values, property, now);
    if (!sicp_property_is_power(property) &&
        !condition_keeps_value(condition, &display->values, property, now)) {
        record_set_value(display, property, SICP_UNKNOWN, now);
    }
    condition_watch(condition, &display->values, property, now);
    if (cause == CONDITION_MODEL) {
        blame_model(display, property,
                    reading->reply ? "refuses to read it" : "does not answer its read");
    } else if (cause == CONDITION_NO_SIGNAL || cause == CONDITION_UNKNOWN) {
        log_loss(display, reading, cause, now);
    }
    if (cause == CONDITION_UNKNOWN && reading->reply && !condition->loss_announced &&
        condition_count_lost(&display->values) > 1) {
        condition->loss_announced = true;
        record_notify(display, DISPLAY_CONDITION_CHANGED, now);
    }
}

/* Returns whether the read is given up. */
static bool on_failure(struct display *display, const struct display_reading *reading, usec_t now)
{
    const struct sicp_property *property = reading->property;
    struct condition *condition = &display->condition;
    bool is_liveness = property == display->values.liveness;
    if (is_refusal(reading)) {
        bool is_new = condition_on_refusal(condition, &display->values, property, now);
        if (is_liveness && condition_refuses_liveness(condition)) {
            on_liveness_refused(display, is_new, now);
        }
    }
    /* presence.c judges a silence on the liveness read. */
    return (reading->reply || !is_liveness) && !is_excused(display) &&
           condition_count_failure(condition, &display->values, property, now);
}

/* ---- The end of a read ---- */

static usec_t next_liveness_read(const struct display *display,
                                 const struct display_reading *reading)
{
    if (is_refusal(reading) && !condition_refuses_liveness(&display->condition)) {
        return reading->asked_at + REFUSAL_CHECK_DELAY;
    }
    return display_readiness(display) == DISPLAY_STARTING ? reading->asked_at + READY_CHECK_PERIOD
                                                          : NEVER;
}

static void on_read_end(struct display *display, const struct display_reading *reading, usec_t now)
{
    struct freshness *freshness = values_freshness(&display->values, reading->property);
    bool answered = reading->reply && !is_refusal(reading);
    bool is_given_up = !answered && on_failure(display, reading, now);
    if (answered) {
        on_reply(display, reading, now);
    }
    if (reading->property == display->values.liveness) {
        freshness_on_liveness(freshness, reading->asked_at, next_liveness_read(display, reading));
    } else {
        freshness_on_read(freshness, reading->asked_at, answered);
    }
    if (is_given_up) {
        on_given_up(display, reading, now);
    }
}

void display_on_reading(struct display *display, const struct display_reading *reading, usec_t now)
{
    if (reading->property) {
        on_read_end(display, reading, now);
    }
    if (!reading->routine || !values_any_never_read(&display->values)) {
        record_flush_values(display, now);
    }
    if (!reading->reply && display->presence.misses > 0 &&
        !power_excuses_failure(&display->power)) {
        values_freshness(&display->values, display->values.liveness)->stale_at =
            now + presence_retry_delay(&display->presence);
    } else if (!reading->reply && condition_explains_silence(&display->values, reading->property)) {
        display_mark_stale(display, display->values.liveness, now); /* or it may be gone */
    }
}
