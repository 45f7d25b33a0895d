#include "subscriptions.h"

#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

#define PATIENCE MILLISECONDS(700)
#define MAX_TRIES 4

void subscriptions_add(struct subscriptions *subscriptions, const char *filter, uint32_t mark,
                       bool optional, usec_t now)
{
    struct subscription *added = memory_new(sizeof *added + strlen(filter) + 1);
    *added = (struct subscription){subscriptions->unanswered, mark, optional, 1, now};
    memcpy(added->filter, filter, strlen(filter) + 1);
    subscriptions->unanswered = added;
}

static void remove_at(struct subscription **link)
{
    struct subscription *removed = *link;
    *link = removed->next;
    free(removed);
}

bool subscriptions_answer(struct subscriptions *subscriptions, uint32_t mark)
{
    for (struct subscription **link = &subscriptions->unanswered; *link; link = &(*link)->next) {
        if ((*link)->mark == mark) {
            bool needed = !(*link)->optional;
            remove_at(link);
            return needed;
        }
    }
    return false;
}

const struct subscription *subscriptions_next_to_repeat(struct subscriptions *subscriptions,
                                                        const struct flow *flow, usec_t now)
{
    for (struct subscription **link = &subscriptions->unanswered; *link;) {
        struct subscription *each = *link;
        if (now - each->tried_at < PATIENCE || !flow_has_confirmed(flow, each->mark)) {
            link = &each->next;
        } else if (each->tries == MAX_TRIES) {
            remove_at(link);
        } else {
            each->tries++;
            each->tried_at = now;
            return each;
        }
    }
    return NULL;
}

bool subscriptions_clear(struct subscriptions *subscriptions)
{
    bool optional = false;
    while (subscriptions->unanswered) {
        optional |= subscriptions->unanswered->optional;
        remove_at(&subscriptions->unanswered);
    }
    return optional;
}
