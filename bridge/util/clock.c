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
    struct tm local;
    clock_gettime(CLOCK_REALTIME, &now);
    tzset(); /* localtime_r() alone need not notice a changed zone */
    localtime_r(&now.tv_sec, &local);
    return (struct date_time){SECONDS(now.tv_sec) + now.tv_nsec / 1000, (int)local.tm_gmtoff};
}
