#include "task.h"

#include "sicp/codec.h"
#include "util/memory.h"

/* This gives a slow display two whole timeouts before it is offline. */
#define PATIENT_EVERY 4

void *source_new(size_t size, const struct source_type *type, const struct source_context *context)
{
    struct source *source = memory_new(size);
    *source = (struct source){type, context};
    return source;
}

struct work source_plan_read(struct source *source, struct display *display,
                             const struct sicp_property *property, enum wire_patience patience)
{
    return (struct work){.source = source,
                         .display = display,
                         .frame = sicp_encode_read(display_id(display), property),
                         .property = property,
                         .patience = patience,
                         .yields = true};
}

enum wire_patience source_patience_after(unsigned silences)
{
    return silences % PATIENT_EVERY == 0 ? WIRE_WAIT_IF_ABLE : WIRE_WAIT_BRIEFLY;
}

struct work source_plan_poll(struct source *source, struct display *display,
                             const struct sicp_property *property)
{
    enum wire_patience patience = source_patience_after(display_misses(display));
    if (patience == WIRE_WAIT_IF_ABLE && display_presence(display) == DISPLAY_OFFLINE) {
        patience = WIRE_WAIT_IF_SPARE;
    }
    return source_plan_read(source, display, property, patience);
}

int source_value_in(const struct work *work, const struct wire_outcome *outcome)
{
    return outcome->verdict == WIRE_ANSWERED ? sicp_decode_value(&outcome->reply, work->property)
                                             : SICP_UNKNOWN;
}

void source_take_reading(const struct work *work, const struct wire_outcome *outcome, bool routine)
{
    struct display_reading reading = {.property = work->property,
                                      .reply = wire_has_reply(outcome) ? &outcome->reply : NULL,
                                      .asked_at = outcome->started,
                                      .routine = routine};
    if (outcome->verdict != WIRE_INTERRUPTED) {
        display_take_reading(work->display, &reading, outcome->ended);
    }
}

enum chain_outcome source_outcome_of(enum wire_verdict verdict)
{
    if (verdict == WIRE_ANSWERED) {
        return CHAIN_OK;
    }
    return verdict == WIRE_REFUSED ? CHAIN_REFUSED : CHAIN_TIMEOUT;
}
