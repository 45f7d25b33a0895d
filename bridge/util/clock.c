#include "util/clock.h"

#include <time.h>

usec_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

struct date_time clock_date_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    tzset(); /* localtime_r() alone need not notice a changed zone */
    return clock_in_zone(SECONDS(now.tv_sec) + now.tv_nsec / 1000);
}

struct date_time clock_in_zone(usec_t since_epoch)
{
    time_t seconds = (time_t)(since_epoch / SECONDS(1));
    struct tm local = {0};
    localtime_r(&seconds, &local);
    return (struct date_time){since_epoch, (int)local.tm_gmtoff};
}

static usec_t offset_at(usec_t since_epoch)
{
    return SECONDS(clock_in_zone(since_epoch).utc_offset);
}

/* mktime() leaves it open what becomes of a time that is skipped or repeated. */
usec_t clock_from_local(usec_t local)
{
    usec_t before = offset_at(local - DAYS(1));
    usec_t after = offset_at(local + DAYS(1));
    if (offset_at(local - before) == before) {
        return local - before;
    }
    usec_t instant = local - after;
    while (instant + offset_at(instant) < local) {
        instant += SECONDS(60) - instant % SECONDS(60); /* zones change on the minute */
    }
    return instant;
}
