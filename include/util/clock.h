/* The machine's clocks. The protocol and the scheduler never call these: they are told the time. */
#ifndef SICP2MQTT_UTIL_CLOCK_H
#define SICP2MQTT_UTIL_CLOCK_H

#include "util/date_time.h"

/* Monotonic, so that setting the date moves no deadline. */
usec_t clock_now(void);

/* The wall clock, in the zone that TZ names. It jumps when it is set, and for summer time. */
struct date_time clock_date_time(void);

#endif
