#include "shares.h"

/* Keeps the rounding of a heavy share's cost small. A pass still takes centuries to overflow. */
#define PRECISION 64

static usec_t pass_of(const struct shares *shares, unsigned share)
{
    return usec_max(shares->passes[share], shares->floor);
}

unsigned shares_next(const struct shares *shares, uint32_t set)
{
    unsigned next = 0;
    usec_t least = NEVER;
    for (unsigned share = 0; share < SHARES_MAX; share++) {
        if (set >> share & 1 && pass_of(shares, share) < least) {
            next = share;
            least = pass_of(shares, share);
        }
    }
    return next;
}

void shares_charge(struct shares *shares, unsigned share, int weight, usec_t cost)
{
    shares->floor = pass_of(shares, share);
    shares->passes[share] = shares->floor + cost * PRECISION / weight;
}
