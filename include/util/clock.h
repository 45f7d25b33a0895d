/* The machine's clocks. The protocol and the scheduler never call these: they are told the time. */
#ifndef SICP2MQTT_UTIL_CLOCK_H
#define SICP2MQTT_UTIL_CLOCK_H

#include "util/date_time.h"

/* Monotonic, so that setting the date moves no deadline. */
usec_t clock_now(void);

/* The wall clock, in the zone that TZ names. It jumps when it is set, and for summer time. */
struct date_time clock_date_time(void);

/* Any instant, with the offset that the zone has then. Any thread may call this. */
struct date_time clock_in_zone(usec_t since_epoch);

/*
 * The first instant at which the zone's clocks show `local` or later; `local` counts from 1970 as
 * if the zone were UTC. So a time that summer time skips is the end of the gap, and a time that it
 * repeats is the earlier one.
 */
usec_t clock_from_local(usec_t local);

#endif
