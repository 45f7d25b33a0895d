#include "rate_limit.h"

#include "util/text.h"

#include <string.h>

static struct guesser *place_of(struct guesses *guesses, const char *peer, usec_t now)
{
    struct guesser *vacant = &guesses->guessers[GUESSES_MAX_PEERS];
    for (size_t i = 0; i < GUESSES_MAX_PEERS; i++) {
        struct guesser *guesser = &guesses->guessers[i];
        if (strcmp(guesser->peer, peer) == 0) {
            return guesser;
        }
        vacant = guesser->clear_at <= now ? guesser : vacant;
    }
    return vacant;
}

usec_t guesses_wait(struct guesses *guesses, const char *peer, usec_t now)
{
    usec_t debt = place_of(guesses, peer, now)->clear_at - now;
    return usec_max(debt - (GUESSES_ALLOWED - 1) * GUESSES_PERIOD, 0);
}

void guesses_count_wrong(struct guesses *guesses, const char *peer, usec_t now)
{
    struct guesser *guesser = place_of(guesses, peer, now);
    text_format(guesser->peer, sizeof guesser->peer, "%s", peer);
    guesser->clear_at = usec_max(guesser->clear_at, now) + GUESSES_PERIOD;
}
