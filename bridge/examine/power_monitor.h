/* Follows a change of power with a few reads: power itself, and one or two others. */
#ifndef SICP2MQTT_EXAMINE_POWER_MONITOR_H
#define SICP2MQTT_EXAMINE_POWER_MONITOR_H

#include "read_all.h"

struct power_monitor {
    struct exchange_record items[3]; /* each with its latest answer */
    size_t count;
};

/* Picks the reads, and asks each. */
void power_monitor_start(struct power_monitor *monitor, struct exchanger *exchanger,
                         const struct readout *readout);

/* Repeats the read at `position`, and returns whether the answer shows a change. */
bool power_monitor_check(struct power_monitor *monitor, struct exchanger *exchanger,
                         size_t position);

/* What the display last said of its power, or SICP_UNKNOWN. */
int power_monitor_power(const struct power_monitor *monitor);

/* Whether there are reads other than power's, and whether one of those last got a value. */
bool power_monitor_has_others(const struct power_monitor *monitor);
bool power_monitor_gets_values(const struct power_monitor *monitor);

/* Whether any read last got a reply, if only ERROR. */
bool power_monitor_gets_replies(const struct power_monitor *monitor);

#endif
