#include "candidates.h"

/* A watch or a source that has waited for so many tenths of its period is late, and then goes
 * before nearly all else. So a full line holds them at these ages, and spends no more on them. */
#define WATCH_IS_LATE 19
#define SOURCE_IS_LATE 24

/* Any other value is overdue after so many periods, or this long after its period. That matters
 * where the watch is always late, as on a full chain of displays that are slow to answer. */
#define PERIODS_UNTIL_OVERDUE 30
#define LONGEST_DELAY SECONDS(1800)

/* By then, whatever it says while it goes off is over. */
#define TRIAL_DELAY SECONDS(10)

/* One value of the display that is being added. */
struct entry {
    struct agenda *agenda;
    struct display *display;
    enum attention_level attention;
    const struct sicp_property *property;
    const struct freshness *value;
};

static struct entry entry_for(const struct entry *other, const struct sicp_property *property)
{
    return (struct entry){
        other->agenda, other->display, other->attention, property,
        &display_freshness(
            other->display)[sicp_model_position(other->agenda->roles.model, property)]};
}

static usec_t period_of(const struct entry *entry, enum sicp_poll_class pace)
{
    return entry->agenda->settings->poll[pace];
}

static usec_t due_after(const struct entry *entry, usec_t period)
{
    return entry->property == entry->agenda->roles.life_sign
               ? display_life_sign_due(entry->display, period)
               : freshness_due(entry->value, period);
}

static inline void propose_in_order(const struct entry *entry, enum agenda_reason reason,
                                    usec_t due, usec_t order)
{
    struct agenda_item *item = &entry->agenda->items[reason];
    if (moment_has_come(entry->agenda->moment, due) && (!item->display || order < item->order)) {
        *item = (struct agenda_item){entry->display, entry->property, order};
    }
}

/* Of those that are due, the oldest goes first. */
static inline void propose(const struct entry *entry, enum agenda_reason reason, usec_t due)
{
    propose_in_order(entry, reason, due, entry->value->since);
}

/* ---- For its age ---- */

static void add_watch(const struct entry *entry, usec_t period)
{
    propose(entry, DUE_WATCH, due_after(entry, period));
    propose(entry, LATE_WATCH, due_after(entry, period * WATCH_IS_LATE / 10));
}

static inline void add_routine(const struct entry *entry, enum agenda_reason reason, usec_t period)
{
    usec_t due = freshness_due(entry->value, period);
    if (!moment_has_come(entry->agenda->moment, due)) {
        return;
    }
    propose(entry, reason, due);
    propose(entry, OVERDUE,
            entry->value->since + usec_min(period * PERIODS_UNTIL_OVERDUE, period + LONGEST_DELAY));
}

static void add_by_age(const struct entry *entry)
{
    const struct agenda_roles *roles = &entry->agenda->roles;
    enum sicp_poll_class pace = entry->property->poll;
    usec_t period = period_of(entry, pace);
    if (pace == SICP_POLL_FAST) {
        add_watch(entry, period);
    } else if (pace == SICP_POLL_NORMAL &&
               (entry->property == roles->source || entry->property == roles->signal)) {
        propose(entry, DUE_SOURCE, freshness_due(entry->value, period));
        propose(entry, LATE_SOURCE, freshness_due(entry->value, period * SOURCE_IS_LATE / 10));
    } else {
        add_routine(entry, pace == SICP_POLL_SLOW ? DUE_SLOW : DUE_NORMAL, period);
    }
}

/* ---- For another reason ---- */

static void add_attended(const struct entry *entry, bool everyday)
{
    const struct agenda *agenda = entry->agenda;
    usec_t look = attention_look_due(agenda->attention, display_id(entry->display), entry->value);
    bool closely = everyday || entry->attention == ATTENTION_COMMANDED;
    usec_t due = usec_min(
        look, due_after(entry, period_of(entry, closely ? SICP_POLL_FAST : SICP_POLL_NORMAL)));
    if (entry->attention == ATTENTION_STIRRED) {
        propose(entry, everyday ? STIRRED : STIRRED_OTHER, due);
    } else if (everyday) {
        propose(entry, COMMANDED, due);
        propose_in_order(entry, AFTER_KEY, look,
                         entry->property == agenda->roles.source ? 0 : entry->value->since);
    } else {
        propose(entry, COMMANDED_OTHER, due);
    }
}

static void add_by_news(const struct entry *entry)
{
    const struct sicp_property *property = entry->property;
    bool is_signal = property == entry->agenda->roles.signal;
    bool is_slow = property->poll == SICP_POLL_SLOW;
    bool everyday = is_signal || (property->write && !is_slow);
    usec_t doubted_at = freshness_doubted_at(entry->value);
    if (entry->value->unasked) {
        /* The displays take turns, so that each is heard from meanwhile. */
        enum agenda_reason reason = everyday ? FIRST_EVERYDAY : FIRST_OTHER;
        propose_in_order(entry, is_signal ? FIRST_SIGNAL : reason, doubted_at,
                         display_heard_at(entry->display));
    } else if (doubted_at != NEVER) {
        propose(entry, is_slow ? STIRRED_OTHER : STIRRED, doubted_at);
    }
    if (entry->attention != ATTENTION_NONE) {
        add_attended(entry, everyday);
    }
}

/* ---- The watch ---- */

static void watch_by_life_sign(const struct entry *life_sign)
{
    add_watch(life_sign, period_of(life_sign, SICP_POLL_FAST));
    if (life_sign->attention != ATTENTION_NONE && display_is_answering(life_sign->display)) {
        add_attended(life_sign, true);
    }
}

static void watch_by_signal(const struct entry *power, const struct sicp_property *property)
{
    struct entry signal = entry_for(power, property);
    usec_t fast = period_of(power, SICP_POLL_FAST);
    usec_t period = usec_min(fast, period_of(power, property->poll));
    usec_t watched_at = usec_max(signal.value->since, power->value->since);
    usec_t late_at = watched_at + period * WATCH_IS_LATE / 10;
    if (witness_sees_many_go_off(power->agenda->witness, power->agenda->moment->now)) {
        propose_in_order(power, LATE_WATCH, usec_max(late_at, power->value->not_before),
                         watched_at);
    } else if (signal.value->doubted_at == NEVER) {
        add_watch(&signal, period);
    } else {
        /* It has just woken, which a read of power has shown. The watch goes on from that. */
        propose(&signal, LATE_WATCH, usec_max(late_at, signal.value->not_before));
    }
    if (power->agenda->has_room || power->value->doubted_at != NEVER) {
        watch_by_life_sign(power);
        return;
    }
    add_routine(power, DUE_POWER, fast);
    if (power->attention != ATTENTION_NONE) {
        add_attended(power, false);
    }
}

/* ---- A display ---- */

/* Returns its life sign. */
static struct entry meet(struct agenda *agenda, struct display *display)
{
    const struct sicp_model *model = display_model(display);
    if (agenda->roles.model != model) {
        agenda->roles = (struct agenda_roles){model, display_life_sign(display), witness_of(model),
                                              sicp_model_find(model, "source", NULL)};
    }
    struct entry entry = {
        .agenda = agenda,
        .display = display,
        .attention = attention_level(agenda->attention, display_id(display), agenda->moment->now)};
    return entry_for(&entry, agenda->roles.life_sign);
}

void agenda_add_life_sign(struct agenda *agenda, struct display *display)
{
    struct entry life_sign = meet(agenda, display);
    if (witness_awaits_check(agenda->witness, display)) {
        propose(&life_sign, CHECK_OF_SIGNAL, agenda->moment->now);
        return;
    }
    watch_by_life_sign(&life_sign);
    if (agenda->roles.signal && witness_wants_trial(agenda->witness, display)) {
        struct entry signal = entry_for(&life_sign, agenda->roles.signal);
        propose(&signal, STANDBY_TRIAL, signal.value->since + TRIAL_DELAY);
    }
}

/* All but the life sign, and the signal's age. Returns whether any has never been asked for. */
static bool add_values(const struct entry *life_sign)
{
    const struct agenda_roles *roles = &life_sign->agenda->roles;
    const struct freshness *values = display_freshness(life_sign->display);
    struct entry entry = *life_sign;
    bool any_unasked = false;
    for (size_t i = 0; i < roles->model->property_count; i++) {
        entry.property = &roles->model->properties[i];
        entry.value = &values[i];
        if (entry.property->read && entry.property != life_sign->property) {
            any_unasked |= entry.value->unasked;
            add_by_news(&entry);
            if (entry.property != roles->signal) {
                add_by_age(&entry);
            }
        }
    }
    return any_unasked;
}

void agenda_add(struct agenda *agenda, struct display *display)
{
    struct entry life_sign = meet(agenda, display);
    const struct sicp_property *signal = agenda->roles.signal;
    /* A short chain watches with both reads. Until all is known, the surer one is enough. */
    bool spare_signal = add_values(&life_sign) && agenda->has_room;
    if (signal && !spare_signal && witness_vouches(agenda->witness, display, signal)) {
        watch_by_signal(&life_sign, signal);
        return;
    }
    watch_by_life_sign(&life_sign);
    if (signal) {
        struct entry entry = entry_for(&life_sign, signal);
        add_by_age(&entry);
    }
}
