/* The date and the time of day, as a value that can be handed to code without a clock. */
#ifndef SICP2MQTT_UTIL_DATE_TIME_H
#define SICP2MQTT_UTIL_DATE_TIME_H

#include "util/common.h"

struct date_time {
    usec_t since_epoch; /* since the start of 1970 in UTC */
    int utc_offset;     /* the seconds by which local time is ahead of UTC */
};

/* The seconds since local midnight. */
static inline int date_time_of_day(struct date_time time)
{
    const int64_t day = 86400;
    int64_t local = time.since_epoch / SECONDS(1) + time.utc_offset;
    return (int)((local % day + day) % day);
}

/* RFC 3339 in local time, such as 2026-12-24T18:30:00+01:00. */
struct date_time_text {
    char text[40];
};
struct date_time_text date_time_format(struct date_time time);

#endif
