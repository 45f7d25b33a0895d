#include "values.h"

#include "sicp/codec.h"
#include "util/memory.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>

/* More than any built-in model has write-only settings. */
#define MAX_EARLY_WRITES 16

struct early_write {
    struct sicp_frame write;
    struct sicp_frame reply; /* a refusal stands for no reply */
};

struct value_slot {
    int value;
    bool warned;
    bool learnt;
    usec_t value_at;
};

static struct value_slot *slot_of(const struct values *values, const struct sicp_property *property)
{
    return &values->slots[sicp_model_position(values->model, property)];
}

/* A reload replaces each model by an equal one, and what has worked must outlast that. */
static void inherit_read(const struct values *old, const struct sicp_property *property,
                         struct freshness *freshness)
{
    const struct sicp_property *same = sicp_model_find(old->model, property->name, NULL);
    if (same && text_equals(same->read, property->read)) {
        freshness->has_worked = values_freshness(old, same)->has_worked;
        freshness->confirmed_at = values_freshness(old, same)->confirmed_at;
    }
}

void values_note_early_write(struct values *values, const struct sicp_frame *write,
                             const struct sicp_frame *reply)
{
    if (!values->early_writes) {
        values->early_writes = memory_new(MAX_EARLY_WRITES * sizeof *values->early_writes);
    }
    if (values->early_write_count == MAX_EARLY_WRITES) {
        memmove(values->early_writes, values->early_writes + 1,
                --values->early_write_count * sizeof *values->early_writes);
    }
    values->early_writes[values->early_write_count++] =
        (struct early_write){*write, reply ? *reply : (struct sicp_frame){.mode = SICP_REFUSAL}};
}

static void apply_early_write(struct values *values, const struct early_write *early)
{
    const struct sicp_property *property = sicp_decode_property(&early->write, values->model);
    if (property && !property->read && sicp_property_has_state(property)) {
        int value = sicp_decode_value(&early->write, property);
        slot_of(values, property)->value =
            sicp_acknowledges(&early->reply, property, value) ? value : SICP_UNKNOWN;
        slot_of(values, property)->learnt = true;
    }
}

void values_set_model(struct values *values, const struct sicp_model *model, usec_t now)
{
    struct value_slot *slots = memory_new(model->property_count * sizeof *slots);
    struct freshness *freshness = memory_new(model->property_count * sizeof *freshness);
    for (size_t i = 0; i < model->property_count; i++) {
        slots[i] = (struct value_slot){.value = SICP_UNKNOWN};
        freshness[i] = freshness_make(now);
        if (values->slots) {
            inherit_read(values, &model->properties[i], &freshness[i]);
        }
    }
    if (values->slots) {
        slots[0] = values->slots[0];
        freshness[0] = values->freshness[0];
    }
    struct values old = *values;
    *values = (struct values){.model = model,
                              .liveness = sicp_model_liveness_read(model),
                              .slots = slots,
                              .freshness = freshness};
    for (size_t i = 0; i < old.early_write_count; i++) {
        apply_early_write(values, &old.early_writes[i]);
    }
    values_free(&old);
}

void values_free(struct values *values)
{
    free(values->slots);
    free(values->freshness);
    free(values->early_writes);
}

int values_get(const struct values *values, const struct sicp_property *property)
{
    return slot_of(values, property)->value;
}

bool values_set(struct values *values, const struct sicp_property *property, int value, usec_t now)
{
    struct value_slot *slot = slot_of(values, property);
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

void values_restore(struct values *values, const struct sicp_property *property, int value)
{
    slot_of(values, property)->value = value;
}

bool values_clock_runs_true(const struct values *values, const struct sicp_property *clock,
                            int reading, usec_t now)
{
    const struct value_slot *slot = slot_of(values, clock);
    return slot->value != SICP_UNKNOWN && reading != SICP_UNKNOWN &&
           sicp_times_agree(reading, sicp_time_after(slot->value, now - slot->value_at));
}

struct freshness *values_freshness(const struct values *values,
                                   const struct sicp_property *property)
{
    return &values->freshness[sicp_model_position(values->model, property)];
}

static void mark_stale_from(struct values *values, size_t first, usec_t now)
{
    for (size_t i = first; i < values->model->property_count; i++) {
        freshness_mark_stale(&values->freshness[i], now);
        values->freshness[i].failures = 0;
        values->freshness[i].given_up = false;
    }
}

void values_mark_all_stale(struct values *values, usec_t now)
{
    mark_stale_from(values, 0, now);
}

void values_mark_stale_but_power(struct values *values, usec_t now)
{
    mark_stale_from(values, 1, now);
}

bool values_any_never_read(const struct values *values)
{
    for (size_t i = 0; i < values->model->property_count; i++) {
        if (values->model->properties[i].read && values->freshness[i].never_read) {
            return true;
        }
    }
    return false;
}

bool values_first_warning(struct values *values, const struct sicp_property *property)
{
    struct value_slot *slot = slot_of(values, property);
    bool first = !slot->warned;
    slot->warned = true;
    return first;
}
