/* Finding the least pause after a reply that the display needs before the next request. */
#ifndef SICP2MQTT_EXAMINE_GAP_SEARCH_H
#define SICP2MQTT_EXAMINE_GAP_SEARCH_H

#include "exchange.h"

#define PAUSE_MAX_TRIALS 20

struct trial {
    usec_t pause;
    int tries;
    int lost;
};

struct pauses {
    struct trial trials[PAUSE_MAX_TRIALS]; /* by rising pause */
    size_t count;
    bool measured;
    size_t least; /* if so, the position of the least that works */
};

/* Repeats `reading`, which has had a reply. Leaves the dialogue with a pause that works. */
void pause_measure(struct dialogue *dialogue, const struct reading *reading, struct pauses *pauses);

/* The least pause that works, with a margin if a shorter one failed. It must be measured. */
usec_t pause_to_use(const struct pauses *pauses);

#endif
