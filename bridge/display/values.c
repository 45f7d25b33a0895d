#include "values.h"

#include "util/memory.h"

#include <stdlib.h>

/* A failed read is soon tried again, as it may be a lost frame. Three in a row mean that the model
 * is wrong for it, and from then on it takes a twentieth of its share of the line. */
#define FAILED_READ_RETRY SECONDS(1)
#define FAILURES_UNTIL_RARE 3
#define RARE_FACTOR 20
#define RAREST SECONDS(900)

struct slot {
    int value;
    uint8_t failures; /* reads in a row that brought no value */
    bool complained;
    bool learnt;
    usec_t value_at;
    usec_t due;
};

static struct slot *slot_of(const struct values *values, const struct sicp_property *property)
{
    return &values->slots[sicp_model_position(values->model, property)];
}

void values_set_model(struct values *values, const struct sicp_model *model, usec_t now)
{
    struct slot *slots = memory_new(model->property_count * sizeof *slots);
    for (size_t i = 0; i < model->property_count; i++) {
        slots[i] = (struct slot){.value = SICP_UNKNOWN, .due = now};
    }
    if (values->slots) {
        slots[0] = values->slots[0];
    }
    free(values->slots);
    *values = (struct values){model, sicp_model_life_sign(model), slots};
}

void values_free(struct values *values)
{
    free(values->slots);
}

int values_get(const struct values *values, const struct sicp_property *property)
{
    return slot_of(values, property)->value;
}

bool values_set(struct values *values, const struct sicp_property *property, int value, usec_t now)
{
    struct slot *slot = slot_of(values, property);
    bool changed = slot->value != value;
    slot->value = value;
    slot->value_at = now;
    slot->learnt |= changed;
    return changed;
}

bool values_is_learnt(const struct values *values, const struct sicp_property *property)
{
    return slot_of(values, property)->learnt;
}

void values_mark_learnt(struct values *values, const struct sicp_property *property)
{
    slot_of(values, property)->learnt = true;
}

void values_recall(struct values *values, const struct sicp_property *property, int value)
{
    slot_of(values, property)->value = value;
}

bool values_clock_runs_true(const struct values *values, const struct sicp_property *clock,
                            int reading, usec_t now)
{
    const struct slot *slot = slot_of(values, clock);
    return slot->value != SICP_UNKNOWN && reading != SICP_UNKNOWN &&
           sicp_times_agree(reading, sicp_time_after(slot->value, now - slot->value_at));
}

usec_t values_due(const struct values *values, const struct sicp_property *property)
{
    return slot_of(values, property)->due;
}

struct display_due values_first_due(const struct values *values, enum sicp_poll_class pace)
{
    struct display_due first = {.at = NEVER};
    for (size_t i = 0; i < values->model->property_count; i++) {
        const struct sicp_property *property = &values->model->properties[i];
        if (property->read && values->slots[i].due < first.at &&
            sicp_model_poll_class(values->model, property) == pace) {
            first = (struct display_due){property, values->slots[i].due};
        }
    }
    return first;
}

void values_set_due(struct values *values, const struct sicp_property *property, usec_t due)
{
    slot_of(values, property)->due = due;
}

void values_doubt(struct values *values, const struct sicp_property *property, usec_t now)
{
    values_set_due(values, property, usec_min(values_due(values, property), now));
}

void values_doubt_all(struct values *values, usec_t now)
{
    for (size_t i = 0; i < values->model->property_count; i++) {
        values->slots[i].due = usec_min(values->slots[i].due, now);
        values->slots[i].failures = 0;
    }
}

bool values_count_failure(struct values *values, const struct sicp_property *property)
{
    struct slot *slot = slot_of(values, property);
    if (slot->failures < FAILURES_UNTIL_RARE) {
        slot->failures++;
    }
    return slot->failures == FAILURES_UNTIL_RARE;
}

void values_count_success(struct values *values, const struct sicp_property *property)
{
    slot_of(values, property)->failures = 0;
}

bool values_first_complaint(struct values *values, const struct sicp_property *property)
{
    struct slot *slot = slot_of(values, property);
    bool first = !slot->complained;
    slot->complained = true;
    return first;
}

usec_t values_next_delay(const struct values *values, const struct sicp_property *property,
                         usec_t period, bool answered)
{
    unsigned failures = slot_of(values, property)->failures;
    if (failures >= FAILURES_UNTIL_RARE) {
        return usec_max(period, usec_min(period * RARE_FACTOR, RAREST));
    }
    return failures || !answered ? usec_min(period, FAILED_READ_RETRY) : period;
}
