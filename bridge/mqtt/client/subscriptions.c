#include "subscriptions.h"

#include "util/log.h"
#include "util/memory.h"

#include <stdlib.h>
#include <string.h>

#define SUBACK_TIMEOUT MILLISECONDS(700)
#define MAX_TRIES 4

/*
 * How many lost connections make the bridge give up. A single mishap costs no wanted subscription.
 */
static const unsigned fatal_losses[] = {[SUBSCRIPTION_WANTED] = 3, [SUBSCRIPTION_OPTIONAL] = 1};

bool subscriptions_allow(const struct subscriptions *subscriptions, enum subscription_need need)
{
    return need == SUBSCRIPTION_NEEDED || subscriptions->losses[need] < fatal_losses[need];
}

static void log_unavailable(const struct subscription *wanted)
{
    log_write(LOG_INFO,
              "the broker does not let this user read %s, so that topic does nothing; allow it, "
              "as config/mosquitto.acl does",
              wanted->filter);
}

void subscriptions_add(struct subscriptions *subscriptions, const char *filter, uint32_t mark,
                       enum subscription_need need, usec_t now)
{
    struct subscription *added = memory_new(sizeof *added + strlen(filter) + 1);
    *added = (struct subscription){subscriptions->unanswered, mark, need, 1, now};
    memcpy(added->filter, filter, strlen(filter) + 1);
    subscriptions->unanswered = added;
}

static void remove_at(struct subscription **place)
{
    struct subscription *removed = *place;
    *place = removed->next;
    free(removed);
}

bool subscriptions_answer(struct subscriptions *subscriptions, uint32_t mark, bool denied)
{
    for (struct subscription **place = &subscriptions->unanswered; *place;
         place = &(*place)->next) {
        if ((*place)->mark == mark) {
            enum subscription_need need = (*place)->need;
            if (need == SUBSCRIPTION_WANTED && denied) {
                log_unavailable(*place);
            }
            subscriptions->losses[need] = 0;
            remove_at(place);
            return need == SUBSCRIPTION_NEEDED;
        }
    }
    return false;
}

const struct subscription *subscriptions_next_to_repeat(struct subscriptions *subscriptions,
                                                        const struct flow_control *flow, usec_t now)
{
    for (struct subscription **place = &subscriptions->unanswered; *place;) {
        struct subscription *each = *place;
        if (now - each->tried_at < SUBACK_TIMEOUT ||
            !flow_control_has_confirmed(flow, each->mark)) {
            place = &each->next;
        } else if (each->tries == MAX_TRIES) {
            remove_at(place);
        } else {
            each->tries++;
            each->tried_at = now;
            return each;
        }
    }
    return NULL;
}

void subscriptions_connection_lost(struct subscriptions *subscriptions)
{
    for (enum subscription_need need = SUBSCRIPTION_WANTED; need <= SUBSCRIPTION_OPTIONAL; need++) {
        const struct subscription *suspect = subscriptions->unanswered;
        while (suspect && suspect->need != need) {
            suspect = suspect->next;
        }
        subscriptions->losses[need] += suspect != NULL;
        if (suspect && need == SUBSCRIPTION_WANTED && !subscriptions_allow(subscriptions, need)) {
            log_unavailable(suspect);
        }
    }
}

void subscriptions_clear(struct subscriptions *subscriptions)
{
    while (subscriptions->unanswered) {
        remove_at(&subscriptions->unanswered);
    }
}
