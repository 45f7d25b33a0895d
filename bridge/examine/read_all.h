/* All that reads can tell about a display as it is now. */
#ifndef SICP2MQTT_EXAMINE_READ_ALL_H
#define SICP2MQTT_EXAMINE_READ_ALL_H

#include "gap_search.h"

struct survey {
    struct readings probes;         /* that found the display, and told its model */
    bool heard;                     /* whether any of them had a reply */
    const struct sicp_model *model; /* NULL if it could not be told */
    struct pauses pauses;
    /* The model's reads, or with no model those that identification may use. */
    struct readings reads;
    /* By position in `reads`: the second answer to one that looks like a write. */
    struct answer repeats[SICP_MAX_PROPERTIES];
    bool taken_twice; /* because the display's state changed during the first time */
};

void survey_take(struct dialogue *dialogue, struct survey *survey);

/* What the display said of its power, or SICP_UNKNOWN. */
int survey_power(const struct survey *survey);

/* Whether the model is one of several that answer alike. */
bool survey_assumes_model(const struct survey *survey, const struct examine_options *options);

/* Asks the reads again, but for those that look like writes; with `briefly`, once each. */
void survey_read_again(struct dialogue *dialogue, const struct survey *survey, const char *step,
                       bool briefly, struct readings *reads);

#endif
