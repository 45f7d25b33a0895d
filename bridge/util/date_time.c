#include "util/date_time.h"

#include "util/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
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

/* Reads one of `separators`, unless that is NULL, and then exactly `digits` digits. */
static bool read_field(const char **at, const char *separators, int digits, int max, int *number)
{
    const char *next = *at;
    int value = 0;
    if (separators && (!*next || !strchr(separators, *next++))) {
        return false;
    }
    for (; digits > 0 && isdigit((unsigned char)*next); digits--) {
        value = 10 * value + (*next++ - '0');
    }
    if (digits > 0 || value > max) {
        return false;
    }
    *at = next;
    *number = value;
    return true;
}

static bool read_date(const char **at, usec_t *midnight)
{
    int year = 0;
    int month = 0;
    int day = 0;
    if (!read_field(at, NULL, 4, 2999, &year) || !read_field(at, "-", 2, 12, &month) ||
        !read_field(at, "-", 2, 31, &day)) {
        return false;
    }
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *midnight = SECONDS(timegm(&date)); /* which turns the 30th of February into a day of March */
    return *midnight >= 0 && date.tm_mday == day && date.tm_mon == month - 1;
}

static bool read_time_of_day(const char **at, usec_t *time)
{
    int hour = 0;
    int minute = 0;
    int second = 0;
    int digit = 0;
    if (!read_field(at, "Tt ", 2, 24, &hour) || !read_field(at, ":", 2, 59, &minute)) {
        return false;
    }
    bool has_fraction = read_field(at, ":", 2, 59, &second) && read_field(at, ".", 1, 9, &digit);
    *time = HOURS(hour) + SECONDS(60 * minute + second);
    for (usec_t unit = SECONDS(1) / 10; has_fraction; unit /= 10) {
        *time += unit * digit;
        has_fraction = read_field(at, NULL, 1, 9, &digit);
    }
    return *time <= DAYS(1);
}

/* A + that is not escaped in a URL arrives as a space. */
static bool read_offset(const char **at, usec_t *offset)
{
    int hours = 0;
    int minutes = 0;
    char sign = **at;
    if (sign == 'Z' || sign == 'z') {
        ++*at;
        return true;
    }
    bool ok = read_field(at, "+- ", 2, 23, &hours) && read_field(at, ":", 2, 59, &minutes);
    *offset = (sign == '-' ? -1 : 1) * (HOURS(hours) + SECONDS(60) * minutes);
    return ok;
}

bool date_time_parse(const char *string, struct written_time *time)
{
    usec_t of_day = 0;
    usec_t offset = 0;
    bool ok = read_date(&string, &time->since_epoch);
    time->form = WRITTEN_DATE;
    if (ok && *string) {
        time->form = WRITTEN_LOCAL_TIME;
        ok = read_time_of_day(&string, &of_day);
    }
    if (ok && *string) {
        time->form = WRITTEN_INSTANT;
        ok = read_offset(&string, &offset);
    }
    if (ok) {
        time->since_epoch += of_day - offset;
    }
    return ok && !*string;
}
