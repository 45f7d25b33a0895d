#include "rate_limit.h"

#include "util/text.h"

#include <string.h>

static struct rate_limit_peer *slot_of(struct rate_limit *rate_limit, const char *peer, usec_t now)
{
    struct rate_limit_peer *vacant = &rate_limit->peers[RATE_LIMIT_MAX_PEERS];
    for (size_t i = 0; i < RATE_LIMIT_MAX_PEERS; i++) {
        struct rate_limit_peer *slot = &rate_limit->peers[i];
        if (strcmp(slot->peer, peer) == 0) {
            return slot;
        }
        vacant = slot->clear_at <= now ? slot : vacant;
    }
    return vacant;
}

usec_t rate_limit_wait(struct rate_limit *rate_limit, const char *peer, usec_t now)
{
    usec_t debt = slot_of(rate_limit, peer, now)->clear_at - now;
    return usec_max(debt - (RATE_LIMIT_BURST - 1) * RATE_LIMIT_PERIOD, 0);
}

void rate_limit_count_failure(struct rate_limit *rate_limit, const char *peer, usec_t now)
{
    struct rate_limit_peer *slot = slot_of(rate_limit, peer, now);
    text_format(slot->peer, sizeof slot->peer, "%s", peer);
    slot->clear_at = usec_max(slot->clear_at, now) + RATE_LIMIT_PERIOD;
}
