/* Finds the least pause that the display needs between its reply and the next request. */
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
    size_t least; /* if measured, the position of the shortest pause that works */
};

/* Repeats the request of `record`, which has had a reply. Gives `exchanger` a pause that works. */
void gap_search_run(struct exchanger *exchanger, const struct exchange_record *record,
                    struct gap_search *gaps);

/* The pause to use: the least that works, with a margin if a shorter one failed. Needs
 * `measured`. */
usec_t gap_search_pause(const struct gap_search *gaps);

#endif
