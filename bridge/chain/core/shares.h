/*
 * Shares the line by stride scheduling. Each share has a `pass`: the line time that it has used,
 * divided by its weight. Of those with work, the one with the least goes next. So on a full line
 * each gets time in proportion to its weight and none starves, while on a quiet one each gets all
 * that it asks for. One that was idle has not saved up: no pass stays behind that of the last
 * served.
 */
#ifndef SICP2MQTT_CHAIN_CORE_SHARES_H
#define SICP2MQTT_CHAIN_CORE_SHARES_H

#include "util/common.h"

#define SHARES_MAX 32

/* Starts zeroed. A share is a number below SHARES_MAX, and a set of them has a bit for each. */
struct shares {
    usec_t passes[SHARES_MAX];
    usec_t floor;
};

/* Whose turn it is among `set`, which must not be empty. The lower wins a tie. */
unsigned shares_next(const struct shares *shares, uint32_t set);

/* That share has held the line for `cost`. */
void shares_charge(struct shares *shares, unsigned share, int weight, usec_t cost);

#endif
