/* The results of an examination, from which report/ makes the reports. */
#ifndef SICP2MQTT_EXAMINE_RESULTS_H
#define SICP2MQTT_EXAMINE_RESULTS_H

#include "power_cycle.h"

struct examination {
    struct examine_options options;
    struct traffic traffic;
    struct readout readout;   /* taken while the display was on, if it ever was */
    int found_power;          /* what the display first said, or SICP_UNKNOWN */
    struct power_cycle cycle; /* has no changes if the power was not touched */
    bool cut_short;
};

#endif
