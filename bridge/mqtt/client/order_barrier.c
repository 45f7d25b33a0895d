#include "order_barrier.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

bool order_barrier_hold(struct order_barrier *barrier, const char *topic, const char *payload,
                        bool retain)
{
    if (!barrier->first && (retain || !barrier->up)) {
        return false;
    }
    struct held_message *message =
        memory_new(sizeof *message + strlen(topic) + strlen(payload) + 2);
    message->retain = retain;
    message->payload = stpcpy(message->topic, topic) + 1;
    memcpy(message->payload, payload, strlen(payload) + 1);
    *(barrier->first ? &barrier->last->next : &barrier->first) = message;
    barrier->last = message;
    return true;
}

void order_barrier_raise(struct order_barrier *barrier, const struct flow_control *flow)
{
    barrier->up = true;
    barrier->mark = flow->sent;
}

void order_barrier_update(struct order_barrier *barrier, const struct flow_control *flow,
                          usec_t now)
{
    barrier->up = barrier->up && !flow_control_has_confirmed(flow, barrier->mark) &&
                  !flow_control_is_overdue(flow, now);
}

struct held_message *order_barrier_pop(struct order_barrier *barrier)
{
    struct held_message *message = barrier->first;
    if (!message || (barrier->up && !message->retain)) {
        return NULL;
    }
    barrier->first = message->next;
    return message;
}

void order_barrier_clear(struct order_barrier *barrier)
{
    barrier->up = false;
    while (barrier->first) {
        free(order_barrier_pop(barrier));
    }
}
