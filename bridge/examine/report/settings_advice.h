/* Works out the reply_timeout, frame_gap and warm_up that suit the examined display. */
#ifndef SICP2MQTT_EXAMINE_REPORT_SETTINGS_ADVICE_H
#define SICP2MQTT_EXAMINE_REPORT_SETTINGS_ADVICE_H

#include "results.h"

struct settings_advice {
    struct advised_setting {
        const char *key;
        char value[24]; /* as in a configuration */
        char reason[64];
    } items[3];
    size_t count; /* only what was measured */
};

struct settings_advice settings_advice_for(const struct examination *examination);

#endif
