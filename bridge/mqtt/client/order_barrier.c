#include "order_barrier.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

bool fence_hold(struct fence *fence, const char *topic, const char *payload, bool retain)
{
    if (!fence->first && (retain || !fence->up)) {
        return false;
    }
    struct fenced *message = memory_new(sizeof *message + strlen(topic) + strlen(payload) + 2);
    message->retain = retain;
    message->payload = stpcpy(message->topic, topic) + 1;
    memcpy(message->payload, payload, strlen(payload) + 1);
    *(fence->first ? &fence->last->next : &fence->first) = message;
    fence->last = message;
    return true;
}

void fence_raise(struct fence *fence, const struct flow *flow)
{
    fence->up = true;
    fence->mark = flow->sent;
}

void fence_follow(struct fence *fence, const struct flow *flow, usec_t now)
{
    fence->up = fence->up && !flow_has_confirmed(flow, fence->mark) && !flow_is_overdue(flow, now);
}

struct fenced *fence_release(struct fence *fence)
{
    struct fenced *message = fence->first;
    if (!message || (fence->up && !message->retain)) {
        return NULL;
    }
    fence->first = message->next;
    return message;
}

void fence_clear(struct fence *fence)
{
    fence->up = false;
    while (fence->first) {
        free(fence_release(fence));
    }
}
