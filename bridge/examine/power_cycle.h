/* Switching the display to its other state and back, and what it answers on the way. */
#ifndef SICP2MQTT_EXAMINE_POWER_CYCLE_H
#define SICP2MQTT_EXAMINE_POWER_CYCLE_H

#include "power_change.h"

struct cycle {
    int start;       /* the power that it had, and is to be left with */
    bool is_assumed; /* neither the display nor the user said so */
    struct transition transitions[2];
    size_t transition_count; /* 1 if nothing showed that it had been off, so no OFF was sent */
    struct readings standby;
    struct readings afterwards; /* of a display that is on again */
};

/* A display that is found off is surveyed again once it is on, into the same `survey`. */
void cycle_run(struct cycle *cycle, struct dialogue *dialogue, struct survey *survey);

/* Whether the power is as it was, as far as can be told. */
bool cycle_is_restored(const struct cycle *cycle);

#endif
