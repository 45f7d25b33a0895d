#include "util/clock.h"

#include <time.h>

usec_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return SECONDS(now.tv_sec) + now.tv_nsec / 1000;
}

int clock_time_of_day(void)
{
    time_t now = time(NULL);
    struct tm local;
    tzset(); /* localtime_r() alone need not notice a changed zone */
    localtime_r(&now, &local);
    return (local.tm_hour * 3600 + local.tm_min * 60 + local.tm_sec) % 86400;
}
