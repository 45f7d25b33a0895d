#include "time_of_day.h"

#include "sicp/model.h"
#include "util/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";

/* Takes ":MM" or ":SS" off the front of `text`, if that is there. */
static bool parse_sixtieths(const char **text, int *count)
{
    if (**text != ':' || strspn(*text + 1, digits) != 2 || (*text)[1] > '5') {
        return false;
    }
    *count = (int)strtol(*text + 1, NULL, 10);
    *text += strlen(":MM");
    return true;
}

/* The hour from 0 to 23 that `hour` means before `half`, such as "pm"; or SICP_UNKNOWN. */
static int hour_in_half(int hour, const char *half)
{
    if (strcasecmp(half, "am") == 0 || strcasecmp(half, "a.m.") == 0) {
        return hour <= 12 ? hour % 12 : SICP_UNKNOWN;
    }
    if (strcasecmp(half, "pm") == 0 || strcasecmp(half, "p.m.") == 0) {
        return hour > 0 ? hour % 12 + 12 : SICP_UNKNOWN;
    }
    return SICP_UNKNOWN;
}

int time_of_day_parse(const char *text)
{
    size_t hour_digits = strspn(text, digits);
    if (hour_digits < 1 || hour_digits > 2 || strtol(text, NULL, 10) > 23) {
        return SICP_UNKNOWN;
    }
    int hour = (int)strtol(text, NULL, 10);
    int minute = 0;
    int second = 0;
    text += hour_digits;
    bool has_minutes = parse_sixtieths(&text, &minute);
    if (parse_sixtieths(&text, &second) && (*text == '.' || *text == ',') &&
        strspn(text + 1, digits)) {
        text += 1 + strspn(text + 1, digits);
    }
    if (*text || !has_minutes) {
        hour = hour_in_half(hour, text_skip_spaces(text));
    }
    return hour == SICP_UNKNOWN ? SICP_UNKNOWN : hour * 3600 + minute * 60 + second;
}
