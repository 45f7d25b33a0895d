/* Finds the known word nearest to a misspelt one: set `word`, then offer each candidate. */
#ifndef SICP2MQTT_UTIL_DID_YOU_MEAN_H
#define SICP2MQTT_UTIL_DID_YOU_MEAN_H

#include "util/common.h"

struct did_you_mean {
    const char *word;
    const char *best;
    size_t distance;
};
void did_you_mean_offer(struct did_you_mean *nearest, const char *candidate);

#endif
