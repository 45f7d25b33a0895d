/*
 * A read fails for the display's condition or for its model, and other reads tell which:
 *
 *   - A failure counts only if the display has answered some read since the last try. So a display
 *     that stops answering everything at once has no read given up, and keeps its values.
 *   - A display that refuses its liveness read is taken to refuse all, until it answers another
 * read. That read then stands in for the liveness read in these rules.
 *   - A read that is given up is blamed on the model only if it has never worked, the display has a
 *     signal, and its condition has not changed for `warm_up`.
 */
#include "condition.h"

#include <string.h>

/* One refusal may come of a request that noise has garbled. */
#define REFUSALS_THAT_PROVE 2

/* A setting that cannot be read, for no known reason, may be changed unseen. This is longer than a
 * boot or a player's restart takes. */
#define KEEP_UNEXPLAINED SECONDS(600)

/* Where several reads are lost, one of them is tried this often. */
#define WATCH_PERIOD SECONDS(10)

bool condition_refuses_liveness(const struct condition *condition)
{
    return condition->refusals >= REFUSALS_THAT_PROVE;
}

bool condition_refuses_all(const struct condition *condition)
{
    return condition_refuses_liveness(condition) && !condition->stand_in;
}

static const struct sicp_property *signal_of(const struct values *values)
{
    const struct sicp_property *signal = sicp_model_find(values->model, "signal", NULL);
    return signal && signal->read && signal->type == SICP_CHOICE ? signal : NULL;
}

static bool lacks_signal(const struct values *values)
{
    const struct sicp_property *signal = signal_of(values);
    int value = signal ? values_get(values, signal) : SICP_UNKNOWN;
    int normal = signal ? sicp_options_find(&signal->options, "normal") : SICP_UNKNOWN;
    return value != SICP_UNKNOWN && normal != SICP_UNKNOWN && value != normal;
}

static bool lacks_signal_for(const struct values *values, const struct sicp_property *property)
{
    return property != values->liveness && property != signal_of(values) && lacks_signal(values);
}

static void mark_stale(struct values *values, const struct sicp_property *property, usec_t from)
{
    freshness_mark_stale(values_freshness(values, property), from);
}

/* ---- Changes of condition ---- */

static void end_refusals(struct condition *condition)
{
    condition->refusals = 0;
    condition->stand_in = NULL;
    condition->was_starting = false;
}

void condition_restart(struct condition *condition, usec_t now, usec_t warm_up)
{
    end_refusals(condition);
    condition->online_at = now;
    condition->settles_at = now + warm_up;
}

void condition_on_change(struct condition *condition, struct values *values,
                         const struct sicp_property *property, usec_t now, usec_t warm_up)
{
    bool matters = sicp_property_is_power(property) || strcmp(property->name, "signal") == 0 ||
                   strcmp(property->name, "source") == 0;
    if (!matters || values_get(values, property) == SICP_UNKNOWN) {
        return;
    }
    if (sicp_property_is_power(property)) {
        condition->refusal_logged = condition->was_starting = false;
    }
    condition->settles_at = now + warm_up;
    bool was_failing = false;
    for (size_t i = 0; i < values->model->property_count; i++) {
        struct freshness *freshness = &values->freshness[i];
        if (freshness->given_up) {
            freshness_mark_stale(freshness, now);
        } else if (freshness->failures && property == signal_of(values)) {
            was_failing |= !lacks_signal(values);
        }
    }
    /* On a full line, the signal may be back before any read has been given up. */
    if (was_failing) {
        condition->loss_logged = false;
        values_mark_all_stale(values, now);
    }
}

void condition_on_answer(struct condition *condition, struct values *values,
                         const struct sicp_property *property, usec_t now, usec_t warm_up)
{
    struct freshness *freshness = values_freshness(values, property);
    bool is_liveness = property == values->liveness;
    if (freshness->given_up || (is_liveness && condition_refuses_liveness(condition))) {
        condition->settles_at = now + warm_up;
        condition->loss_logged = condition->loss_announced = false;
        values_mark_all_stale(values, now);
    }
    if (is_liveness) {
        end_refusals(condition);
        condition->refusal_logged = false;
    } else if (condition_refuses_all(condition)) {
        condition->stand_in = property;
        mark_stale(values, values->liveness, now); /* a boot may just have ended */
    }
    condition->answered_at = freshness->confirmed_at = now;
    freshness->has_worked = true;
}

/* ---- Failures ---- */

bool condition_on_refusal(struct condition *condition, const struct values *values,
                          const struct sicp_property *property, usec_t now)
{
    if (property == condition->stand_in) {
        condition->stand_in = NULL;
        condition->refusing_since = now;
    }
    if (property != values->liveness || condition_refuses_liveness(condition)) {
        return false;
    }
    condition->refusals++;
    condition->refusing_since = now;
    return condition_refuses_liveness(condition);
}

bool condition_count_failure(const struct condition *condition, struct values *values,
                             const struct sicp_property *property, usec_t now)
{
    struct freshness *freshness = values_freshness(values, property);
    const struct sicp_property *control =
        condition->stand_in ? condition->stand_in : values->liveness;
    if (condition_refuses_all(condition)) {
        return false;
    }
    if (property != control && freshness->has_worked && !freshness->given_up) {
        mark_stale(values, control, now); /* that read shows whether all of them fail */
    }
    if (condition->answered_at < freshness->since) {
        return false;
    }
    const struct sicp_property *signal = signal_of(values);
    if (signal && freshness->has_worked && freshness->failures == 1 &&
        values_freshness(values, signal)->since < freshness->since &&
        !lacks_signal_for(values, property)) {
        mark_stale(values, signal, now); /* the verdict needs the present signal */
    }
    freshness->given_up = freshness_count_failure(freshness);
    return freshness->given_up;
}

/* ---- Reads that are given up ---- */

enum condition_cause condition_cause(const struct condition *condition, const struct values *values,
                                     const struct sicp_property *property, usec_t now)
{
    if (lacks_signal_for(values, property)) {
        return CONDITION_NO_SIGNAL;
    }
    if (now < condition->settles_at) {
        return CONDITION_SETTLING;
    }
    if (condition_refuses_liveness(condition) && property != values->liveness) {
        return CONDITION_REFUSING;
    }
    return values_freshness(values, property)->has_worked ? CONDITION_UNKNOWN : CONDITION_MODEL;
}

bool condition_keeps_value(const struct condition *condition, const struct values *values,
                           const struct sicp_property *property, usec_t now)
{
    usec_t confirmed_at = values_freshness(values, property)->confirmed_at;
    enum condition_cause cause = condition_cause(condition, values, property, now);
    if (!property->write || property->type == SICP_CLOCK || !confirmed_at) {
        return false;
    }
    if (cause == CONDITION_UNKNOWN || cause == CONDITION_MODEL) {
        return confirmed_at >= condition->online_at && now < confirmed_at + KEEP_UNEXPLAINED;
    }
    return true;
}

static bool is_lost(const struct freshness *freshness)
{
    return freshness->given_up && freshness->has_worked;
}

size_t condition_count_lost(const struct values *values)
{
    size_t count = 0;
    for (size_t i = 0; i < values->model->property_count; i++) {
        count += is_lost(&values->freshness[i]);
    }
    return count;
}

void condition_watch(const struct condition *condition, struct values *values,
                     const struct sicp_property *property, usec_t now)
{
    enum condition_cause cause = condition_cause(condition, values, property, now);
    if (cause == CONDITION_SETTLING) {
        mark_stale(values, property, condition->settles_at);
    }
    /* The signal and the liveness read are polled anyway, and show when their condition ends. */
    if (cause != CONDITION_NO_SIGNAL && !condition_refuses_liveness(condition) &&
        condition_count_lost(values) > 1) {
        struct freshness *first = values->freshness;
        while (!is_lost(first)) {
            first++;
        }
        freshness_mark_stale(first, now + WATCH_PERIOD);
    }
}

bool condition_explains_silence(const struct values *values, const struct sicp_property *property)
{
    return property && property != values->liveness && !sicp_property_is_power(property) &&
           (values_freshness(values, property)->given_up || lacks_signal_for(values, property));
}
