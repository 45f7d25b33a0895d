/*
 * A change of a setting, of power or of a problem, with its cause. Users know it as an event, from
 * bridge/event and the history. docs/history.md says what makes one.
 */
#ifndef SICP2MQTT_SITE_CHANGE_H
#define SICP2MQTT_SITE_CHANGE_H

#include "util/date_time.h"
#include "util/json.h"

enum change_cause {
    CHANGE_BY_MQTT,
    CHANGE_BY_HTTP,
    CHANGE_FROM_OUTSIDE, /* a remote control, a timer, the mains or a fault; stays the last */
};

/* The cause's word in payloads, such as "outside". */
const char *change_cause_name(enum change_cause cause);

struct change {
    struct date_time time; /* see date_time_is_set() */
    const char *path;
    const char *what;
    const cJSON *from; /* as state shows it: a string, a number or null */
    const cJSON *to;
    const char *cause;
};

/* The change as users see it. The time is null if the clock was not set. The caller deletes it. */
cJSON *change_to_json(const struct change *change);

#endif
