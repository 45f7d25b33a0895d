#include "candidates.h"

#include "sicp/wall.h"

#include <string.h>

/* A status read or a source that has waited for so many tenths of its period is late, and then goes
 * before nearly all else. So a full line holds them at these ages, and spends no more on them. */
#define STATUS_IS_LATE 19
#define SOURCE_IS_LATE 24

/* Any other value is overdue after so many periods, or this long after its period. That matters
 * where status reads are always late, as on a full chain of displays that are slow to answer. */
#define PERIODS_UNTIL_OVERDUE 30
#define LONGEST_DELAY SECONDS(1800)

/* By then, a display that has just gone off gives the answers of its standby. */
#define STANDBY_PROBE_DELAY SECONDS(10)

/* One value of the display that is being added. */
struct poll_target {
    struct candidates *candidates;
    struct display *display;
    enum activity_level activity;
    const struct sicp_property *property;
    const struct freshness *value;
};

static struct poll_target target_for(const struct poll_target *other,
                                     const struct sicp_property *property)
{
    size_t position = sicp_model_position(other->candidates->roles.model, property);
    return (struct poll_target){other->candidates, other->display, other->activity, property,
                                &display_freshness(other->display)[position]};
}

static usec_t period_of(const struct poll_target *target, enum sicp_poll_class poll_class)
{
    return target->candidates->settings->poll[poll_class];
}

static usec_t due_after(const struct poll_target *target, usec_t period)
{
    return target->property == target->candidates->roles.liveness
               ? display_liveness_due(target->display, period)
               : freshness_due(target->value, period);
}

static inline void propose_in_order(const struct poll_target *target, enum poll_reason reason,
                                    usec_t due, usec_t order)
{
    struct candidate *item = &target->candidates->items[reason];
    if (moment_has_come(target->candidates->moment, due) &&
        (!item->display || order < item->order)) {
        *item = (struct candidate){target->display, target->property, order};
    }
}

/* Of the values that are due for a reason, the oldest goes first. */
static inline void propose(const struct poll_target *target, enum poll_reason reason, usec_t due)
{
    propose_in_order(target, reason, due, target->value->since);
}

/* ---- Reads that are due by age ---- */

static void add_status_read(const struct poll_target *target, usec_t period)
{
    propose(target, DUE_STATUS, due_after(target, period));
    propose(target, LATE_STATUS, due_after(target, period * STATUS_IS_LATE / 10));
}

static inline void add_routine(const struct poll_target *target, enum poll_reason reason,
                               usec_t period)
{
    usec_t due = freshness_due(target->value, period);
    if (!moment_has_come(target->candidates->moment, due)) {
        return;
    }
    propose(target, reason, due);
    propose(target, OVERDUE,
            target->value->since +
                usec_min(period * PERIODS_UNTIL_OVERDUE, period + LONGEST_DELAY));
}

static void add_by_age(const struct poll_target *target)
{
    const struct poll_roles *roles = &target->candidates->roles;
    enum sicp_poll_class poll_class = target->property->poll;
    usec_t period = period_of(target, poll_class);
    if (poll_class == SICP_POLL_FAST) {
        add_status_read(target, period);
    } else if (poll_class == SICP_POLL_NORMAL &&
               (target->property == roles->source || target->property == roles->signal)) {
        propose(target, DUE_SOURCE, freshness_due(target->value, period));
        propose(target, LATE_SOURCE, freshness_due(target->value, period * SOURCE_IS_LATE / 10));
    } else {
        add_routine(target, poll_class == SICP_POLL_SLOW ? DUE_SLOW : DUE_NORMAL, period);
    }
}

/* ---- Reads that are due after an event ---- */

static void add_by_activity(const struct poll_target *target, bool everyday)
{
    const struct candidates *candidates = target->candidates;
    usec_t after_key = activity_read_after_key_due(candidates->activity,
                                                   display_id(target->display), target->value);
    bool closely = everyday || target->activity == ACTIVITY_COMMANDED;
    usec_t due =
        usec_min(after_key,
                 due_after(target, period_of(target, closely ? SICP_POLL_FAST : SICP_POLL_NORMAL)));
    if (target->activity == ACTIVITY_CHANGED) {
        propose(target, everyday ? CHANGED : CHANGED_OTHER, due);
    } else if (everyday) {
        propose(target, COMMANDED, due);
        propose_in_order(target, AFTER_KEY, after_key,
                         target->property == candidates->roles.source ? 0 : target->value->since);
    } else {
        propose(target, COMMANDED_OTHER, due);
    }
}

static void add_by_event(const struct poll_target *target)
{
    const struct sicp_property *property = target->property;
    bool is_signal = property == target->candidates->roles.signal;
    bool is_slow = property->poll == SICP_POLL_SLOW;
    bool everyday = is_signal || (property->write && !is_slow);
    usec_t stale_at = freshness_stale_at(target->value);
    if (target->value->never_read) {
        /* The displays take turns, so that each is read meanwhile. */
        enum poll_reason reason = everyday ? FIRST_EVERYDAY : FIRST_OTHER;
        propose_in_order(target, is_signal ? FIRST_SIGNAL : reason, stale_at,
                         display_replied_at(target->display));
    } else if (stale_at != NEVER) {
        propose(target, is_slow ? CHANGED_OTHER : CHANGED, stale_at);
    }
    if (target->activity != ACTIVITY_NONE) {
        add_by_activity(target, everyday);
    }
}

/* ---- The status read ---- */

static void add_status_by_liveness(const struct poll_target *liveness)
{
    add_status_read(liveness, period_of(liveness, SICP_POLL_FAST));
    if (liveness->activity != ACTIVITY_NONE && display_is_answering(liveness->display)) {
        add_by_activity(liveness, true);
    }
}

static void add_status_by_signal(const struct poll_target *power,
                                 const struct sicp_property *property)
{
    struct poll_target signal = target_for(power, property);
    usec_t fast = period_of(power, SICP_POLL_FAST);
    usec_t period = usec_min(fast, period_of(power, property->poll));
    usec_t status_at = usec_max(signal.value->since, power->value->since);
    usec_t late_at = status_at + period * STATUS_IS_LATE / 10;
    if (power_by_signal_sees_many_go_off(power->candidates->by_signal,
                                         power->candidates->moment->now)) {
        propose_in_order(power, LATE_STATUS, usec_max(late_at, power->value->not_before),
                         status_at);
    } else if (signal.value->stale_at == NEVER) {
        add_status_read(&signal, period);
    } else {
        /* A read of power has just shown the display waking. The period counts from that read. */
        propose(&signal, LATE_STATUS, usec_max(late_at, signal.value->not_before));
    }
    if (power->candidates->has_room || power->value->stale_at != NEVER) {
        add_status_by_liveness(power);
        return;
    }
    add_routine(power, DUE_POWER, fast);
    if (power->activity != ACTIVITY_NONE) {
        add_by_activity(power, false);
    }
}

/* ---- A display ---- */

/* Looks up the roles in the display's model, and returns the target for its liveness read. */
static struct poll_target liveness_target(struct candidates *candidates, struct display *display)
{
    const struct sicp_model *model = display_model(display);
    if (candidates->roles.model != model) {
        candidates->roles = (struct poll_roles){model, display_liveness_read(display),
                                                power_by_signal_property(model),
                                                sicp_model_find(model, "source", NULL)};
    }
    struct poll_target target = {
        .candidates = candidates,
        .display = display,
        .activity =
            activity_level(candidates->activity, display_id(display), candidates->moment->now)};
    return target_for(&target, candidates->roles.liveness);
}

/* The display may refuse only its liveness read. So it is asked for one other value in each period,
 * and the commands take turns. */
static void add_other_read(const struct poll_target *liveness)
{
    const struct sicp_model *model = liveness->candidates->roles.model;
    const struct freshness *values = display_freshness(liveness->display);
    size_t oldest = 0;
    usec_t due = 0;
    for (size_t i = 1; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        if (property->read && property->index <= 0 &&
            strcmp(property->read, liveness->property->read) != 0) {
            oldest = !oldest || values[i].since < values[oldest].since ? i : oldest;
            due = values[i].never_read
                      ? due
                      : usec_max(due, values[i].since + period_of(liveness, SICP_POLL_NORMAL));
        }
    }
    if (oldest) {
        struct poll_target other = target_for(liveness, &model->properties[oldest]);
        propose(&other, DUE_NORMAL, usec_max(due, other.value->not_before));
    }
}

void candidates_add_liveness(struct candidates *candidates, struct display *display)
{
    struct poll_target liveness = liveness_target(candidates, display);
    if (power_by_signal_awaits_check(candidates->by_signal, display)) {
        propose(&liveness, CHECK_OF_SIGNAL, candidates->moment->now);
        return;
    }
    add_status_by_liveness(&liveness);
    if (display_refusing_since(display) != NEVER && display_is_answering(display) &&
        display_power(display) != SICP_OFF && display_readiness(display) != DISPLAY_STARTING) {
        add_other_read(&liveness);
    }
    if (candidates->roles.signal && power_by_signal_wants_probe(candidates->by_signal, display)) {
        struct poll_target signal = target_for(&liveness, candidates->roles.signal);
        propose(&signal, STANDBY_PROBE, signal.value->since + STANDBY_PROBE_DELAY);
    }
}

/* Adds every value but the liveness read, and leaves out the signal's age. Returns whether any
 * value has never been read. */
static bool add_values(const struct poll_target *liveness)
{
    const struct poll_roles *roles = &liveness->candidates->roles;
    const struct freshness *values = display_freshness(liveness->display);
    struct poll_target target = *liveness;
    bool any_never_read = false;
    for (size_t i = 0; i < roles->model->property_count; i++) {
        target.property = &roles->model->properties[i];
        target.value = &values[i];
        if (target.property->read && target.property != liveness->property) {
            any_never_read |= target.value->never_read;
            add_by_event(&target);
            if (target.property != roles->signal) {
                add_by_age(&target);
            }
        }
    }
    return any_never_read;
}

/* Returns whether a read of the display's place in its wall is due. */
static bool add_stale_place(const struct poll_target *liveness)
{
    const struct sicp_model *model = liveness->candidates->roles.model;
    const struct freshness *values = display_freshness(liveness->display);
    for (size_t i = 0; i < model->property_count; i++) {
        const struct sicp_property *property = &model->properties[i];
        usec_t stale_at = freshness_stale_at(&values[i]);
        if (property->read && !values[i].never_read && stale_at != NEVER &&
            sicp_wall_is_place(property) &&
            moment_has_come(liveness->candidates->moment, stale_at)) {
            struct poll_target place = target_for(liveness, property);
            propose_in_order(&place, PLACE_IN_WALL, stale_at, stale_at);
            return true;
        }
    }
    return false;
}

void candidates_add(struct candidates *candidates, struct display *display)
{
    struct poll_target liveness = liveness_target(candidates, display);
    if (candidates->in_wall[display_id(display)] && add_stale_place(&liveness)) {
        add_status_by_liveness(&liveness);
        return;
    }
    const struct sicp_property *signal = candidates->roles.signal;
    /* A short chain reads both power and signal. Until all is known, power alone is enough. */
    bool spare_signal = add_values(&liveness) && candidates->has_room;
    if (signal && !spare_signal &&
        power_by_signal_is_usable(candidates->by_signal, display, signal)) {
        add_status_by_signal(&liveness, signal);
        return;
    }
    add_status_by_liveness(&liveness);
    if (signal) {
        struct poll_target target = target_for(&liveness, signal);
        add_by_age(&target);
    }
}
