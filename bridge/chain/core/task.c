#include "task.h"

#include "sicp/codec.h"
#include "util/memory.h"

/* Every fourth try waits fully, which gives a slow display two whole timeouts before offline. */
#define FULL_WAIT_EVERY 4

void *task_new(size_t size, const struct task_type *type, const struct task_context *context)
{
    struct task *task = memory_new(size);
    *task = (struct task){type, context};
    return task;
}

struct work task_plan_read(struct task *task, struct display *display,
                           const struct sicp_property *property, enum wire_wait_policy wait_policy)
{
    return (struct work){.task = task,
                         .display = display,
                         .frame = sicp_encode_read(display_id(display), property),
                         .property = property,
                         .wait_policy = wait_policy,
                         .preemptible = true};
}

enum wire_wait_policy task_wait_policy_after(unsigned silences)
{
    return silences % FULL_WAIT_EVERY == 0 ? WIRE_WAIT_IN_BUDGET : WIRE_WAIT_BRIEFLY;
}

struct work task_plan_poll(struct task *task, struct display *display,
                           const struct sicp_property *property)
{
    enum wire_wait_policy wait_policy = task_wait_policy_after(display_misses(display));
    if (wait_policy == WIRE_WAIT_IN_BUDGET && display_presence(display) == DISPLAY_OFFLINE) {
        wait_policy = WIRE_WAIT_IF_SPARE;
    }
    return task_plan_read(task, display, property, wait_policy);
}

int task_value_in(const struct work *work, const struct wire_outcome *outcome)
{
    return outcome->kind == WIRE_ANSWERED ? sicp_decode_value(&outcome->reply, work->property)
                                          : SICP_UNKNOWN;
}

void task_deliver_reading(const struct work *work, const struct wire_outcome *outcome, bool routine)
{
    struct display_reading reading = {.property = work->property,
                                      .reply = wire_has_reply(outcome) ? &outcome->reply : NULL,
                                      .asked_at = outcome->started,
                                      .routine = routine};
    if (outcome->kind != WIRE_INTERRUPTED) {
        display_on_reading(work->display, &reading, outcome->ended);
    }
}

enum chain_outcome task_outcome_of(enum wire_outcome_kind kind)
{
    if (kind == WIRE_ANSWERED) {
        return CHAIN_OK;
    }
    return kind == WIRE_REFUSED ? CHAIN_REFUSED : CHAIN_TIMEOUT;
}
