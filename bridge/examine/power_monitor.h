/* The few reads by which a change of power is followed: power, and one or two others. */
#ifndef SICP2MQTT_EXAMINE_POWER_MONITOR_H
#define SICP2MQTT_EXAMINE_POWER_MONITOR_H

#include "read_all.h"

struct lookout {
    struct reading items[3]; /* each with its latest answer */
    size_t count;
};

/* Picks the reads, and asks each. */
void lookout_post(struct lookout *lookout, struct dialogue *dialogue, const struct survey *survey);

/* Asks one of them again, and returns whether the answer shows a change. */
bool lookout_check(struct lookout *lookout, struct dialogue *dialogue, size_t position);

/* What the display last said of its power, or SICP_UNKNOWN. */
int lookout_power(const struct lookout *lookout);

/* Whether there are reads other than power's, and whether one of those last got a value. */
bool lookout_has_others(const struct lookout *lookout);
bool lookout_gets_values(const struct lookout *lookout);

/* Whether any read last got a reply, if only ERROR. */
bool lookout_gets_replies(const struct lookout *lookout);

#endif
