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

/*
 * Whether the clock can be believed. A machine without a battery starts in 1970, or on the day that
 * its system was built, until it has asked a time server.
 */
static inline bool date_time_is_set(usec_t since_epoch)
{
    const usec_t start_of_2025 = SECONDS(1735689600);
    return since_epoch >= start_of_2025;
}

/* RFC 3339 in local time, such as 2026-12-24T18:30:00+01:00. */
struct date_time_text {
    char text[40];
};
struct date_time_text date_time_format(struct date_time time);

/* A date or a time as somebody wrote it. */
struct written_time {
    enum {
        WRITTEN_DATE,       /* 2026-12-24 */
        WRITTEN_LOCAL_TIME, /* 2026-12-24T18:30, with or without seconds */
        WRITTEN_INSTANT,    /* the same with Z or an offset */
    } form;
    usec_t since_epoch; /* but for an instant, counted as if the zone were UTC */
};

/* Takes the whole string, and only days that exist, in the years 1970 to 2999. */
bool date_time_parse(const char *string, struct written_time *time);

#endif
