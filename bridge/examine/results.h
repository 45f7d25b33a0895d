/* What an examination found, for the parts that put it into words. */
#ifndef SICP2MQTT_EXAMINE_RESULTS_H
#define SICP2MQTT_EXAMINE_RESULTS_H

#include "power_cycle.h"

struct examination {
    struct examine_options options;
    struct traffic traffic;
    struct readout readout;   /* of the display switched on, if it ever was */
    int found_power;          /* what it first said, or SICP_UNKNOWN */
    struct power_cycle cycle; /* has no transitions if the power was not touched */
    bool cut_short;
};

#endif
