#include "util/date_time.h"

#include "util/text.h"

#include <stdlib.h>
#include <time.h>

struct date_time_text date_time_format(struct date_time time)
{
    time_t seconds = (time_t)(time.since_epoch / SECONDS(1) + time.utc_offset);
    struct tm local = {0};
    gmtime_r(&seconds, &local);
    int minutes = abs(time.utc_offset) / 60;
    struct date_time_text shown;
    text_format(shown.text, sizeof shown.text, "%04d-%02d-%02dT%02d:%02d:%02d%c%02d:%02d",
                local.tm_year + 1900, local.tm_mon + 1, local.tm_mday, local.tm_hour, local.tm_min,
                local.tm_sec, time.utc_offset < 0 ? '-' : '+', minutes / 60, minutes % 60);
    return shown;
}
