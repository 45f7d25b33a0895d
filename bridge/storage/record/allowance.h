/* Allows a burst of something, and after that one in each interval. */
#ifndef SICP2MQTT_STORAGE_RECORD_ALLOWANCE_H
#define SICP2MQTT_STORAGE_RECORD_ALLOWANCE_H

#include "util/common.h"

/* `*full_at`, which starts as 0, is when the whole burst will be allowed again. */
static inline bool allowance_spend(usec_t *full_at, int burst, usec_t interval, usec_t now)
{
    usec_t after = usec_max(*full_at, now) + interval;
    if (after > now + burst * interval) {
        return false;
    }
    *full_at = after;
    return true;
}

#endif
