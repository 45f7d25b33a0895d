/* The machine's clocks. The protocol and the scheduler never call these: they are told the time. */
#ifndef SICP2MQTT_UTIL_CLOCK_H
#define SICP2MQTT_UTIL_CLOCK_H

#include "util/common.h"

/* Monotonic, so that setting the date moves no deadline. */
usec_t clock_now(void);

/* Seconds since local midnight, honouring TZ. */
int clock_time_of_day(void);

#endif
