/* Finding the least pause after a reply that the display needs before the next request. */
#ifndef SICP2MQTT_EXAMINE_GAP_SEARCH_H
#define SICP2MQTT_EXAMINE_GAP_SEARCH_H

#include "exchange.h"

#define GAP_MAX_SAMPLES 20

struct gap_sample {
    usec_t pause;
    int tries;
    int lost;
};

struct gap_search {
    struct gap_sample samples[GAP_MAX_SAMPLES]; /* by rising pause */
    size_t count;
    bool measured;
    size_t least; /* if so, the position of the least that works */
};

/* Repeats `record`, which has had a reply. Leaves the dialogue with a pause that works. */
void gap_search_run(struct exchanger *exchanger, const struct exchange_record *record,
                    struct gap_search *gaps);

/* The least pause that works, with a margin if a shorter one failed. It must be measured. */
usec_t gap_search_pause(const struct gap_search *gaps);

#endif
