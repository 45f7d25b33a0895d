/* A display's model and the values of its properties. */
#include "chain/internal.h"

#include "util/memory.h"

#include <stdlib.h>

/* A clock within this many seconds of where it should have run to has not changed. */
#define CLOCK_TOLERANCE 5

struct slot *display_slot(const struct display *display, const struct sicp_property *property)
{
    return &display->slots[sicp_model_position(display->model, property)];
}

void display_set_model(struct chain *chain, struct display *display, const struct sicp_model *model)
{
    struct slot *slots = memory_new(model->property_count * sizeof *slots);
    for (size_t i = 0; i < model->property_count; i++) {
        slots[i] = (struct slot){.value = SICP_UNKNOWN, .due = chain->now};
    }
    if (display->slots) {
        slots[0] = display->slots[0]; /* power means the same on every model */
    }
    exchange_disown(chain, display);
    free(display->slots);
    display->slots = slots;
    display->model = model;
    display->awake = false;
    display->dormant = false;
    jobs_follow_model(chain, display);
    chain_changed(chain, display);
}

bool display_clock_runs_true(const struct chain *chain, const struct slot *slot, int reading)
{
    if (slot->value == SICP_UNKNOWN || reading == SICP_UNKNOWN) {
        return false;
    }
    usec_t expected = slot->value + (chain->now - slot->value_at) / SECONDS(1);
    int64_t drift = llabs(expected - reading) % SICP_SECONDS_PER_DAY;
    return drift <= CLOCK_TOLERANCE || drift >= SICP_SECONDS_PER_DAY - CLOCK_TOLERANCE;
}

void display_set_value(struct chain *chain, struct display *display,
                       const struct sicp_property *property, int value)
{
    struct slot *slot = display_slot(display, property);
    slot->value_at = chain->now;
    if (slot->value != value) {
        slot->value = value;
        slot->learnt = true;
        chain_changed(chain, display);
    }
}

void display_reread_all(struct chain *chain, struct display *display)
{
    for (size_t i = 0; i < display->model->property_count; i++) {
        display->slots[i].due = usec_min(display->slots[i].due, chain->now);
        display->slots[i].failures = 0;
    }
}

static void forget(struct chain *chain, struct display *display,
                   const struct sicp_property *property)
{
    display_set_value(chain, display, property, SICP_UNKNOWN);
    display_slot(display, property)->learnt = true;
}

static void start_afresh(struct chain *chain, struct display *display)
{
    for (size_t i = 0; i < display->model->property_count; i++) {
        forget(chain, display, &display->model->properties[i]);
    }
    display->warm_until = chain->now + chain->settings.warm_up; /* it may well restart */
    display->unconfirmed = false;
    display->provisional = false;
    display_reread_all(chain, display);
}

void display_write_acknowledged(struct chain *chain, struct display *display,
                                const struct sicp_property *property, int value)
{
    if (property->destructive) {
        start_afresh(chain, display);
    } else if (sicp_property_is_power(property)) {
        power_acknowledged(chain, display, value);
    } else if (sicp_property_has_state(property)) {
        display_set_value(chain, display, property, value);
        /* Reading it back soon would let an older read's late reply pass for the new one's. */
        struct slot *slot = display_slot(display, property);
        enum sicp_poll_class pace = sicp_model_poll_class(display->model, property);
        slot->due = usec_max(slot->due, chain->now + chain->settings.poll[pace]);
    }
}

void display_write_lost(struct chain *chain, struct display *display,
                        const struct sicp_property *property, int value)
{
    struct slot *slot = display_slot(display, property);
    if (sicp_property_is_power(property)) {
        display->contrary_power = SICP_UNKNOWN;
    }
    if (property->destructive) {
        start_afresh(chain, display);
    } else if (property->read) {
        slot->due = usec_min(slot->due, chain->now);
    } else if (slot->value != value) {
        forget(chain, display, property);
    }
}

void chain_recall_model(struct chain *chain, int id, const struct sicp_model *model)
{
    struct display *display = chain->displays[id];
    if (display && display->model == chain->settings.library->unidentified) {
        display_set_model(chain, display, model);
    }
}

void chain_recall_value(struct chain *chain, int id, const struct sicp_property *property,
                        int value)
{
    struct display *display = chain->displays[id];
    struct slot *slot = display_slot(display, property);
    /* Of power, only OFF outlasts silence, just as it does while the bridge runs. */
    bool power = sicp_property_is_power(property);
    bool stays_off = power && value == SICP_OFF && display->presence != CHAIN_ONLINE;
    bool lost = power && display->presence == CHAIN_OFFLINE && display->misses > 0;
    if (!slot->learnt && (stays_off || (!property->read && !lost))) {
        slot->value = value;
        chain_changed(chain, display);
    }
}

int chain_value(const struct chain *chain, int id, const struct sicp_property *property)
{
    return display_slot(chain->displays[id], property)->value;
}
