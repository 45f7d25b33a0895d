/* What the end of one read means for a display's values. It stores none of them itself. */
#ifndef SICP2MQTT_DISPLAY_READING_H
#define SICP2MQTT_DISPLAY_READING_H

#include "values.h"

struct findings {
    size_t count;
    struct finding {
        const struct sicp_property *property;
        int value; /* may be SICP_UNKNOWN */
    } items[2];
    struct error complaint; /* for the log; or empty */
};

/* Counts the read, which must have a property, as a success or a failure. With `excused`, a refusal
 * or a silence is neither. */
void reading_judge(const struct display_reading *reading, struct values *values, bool excused,
                   usec_t now, struct findings *findings);

#endif
