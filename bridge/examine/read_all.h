/* All that reads can tell about a display as it is now. */
#ifndef SICP2MQTT_EXAMINE_READ_ALL_H
#define SICP2MQTT_EXAMINE_READ_ALL_H

#include "gap_search.h"

struct readout {
    struct exchange_records probes; /* that found the display, and told its model */
    bool replied;                   /* whether any of them had a reply */
    const struct sicp_model *model; /* NULL if it could not be told */
    struct gap_search gaps;
    /* The model's reads, or with no model those that identification may use. */
    struct exchange_records reads;
    /* By position in `reads`: the second answer to one that looks like a write. */
    struct exchange_answer repeats[SICP_MAX_PROPERTIES];
    bool restarted; /* because the display's state changed during the first time */
};

void read_all(struct exchanger *exchanger, struct readout *readout);

/* What the display said of its power, or SICP_UNKNOWN. */
int readout_power(const struct readout *readout);

/* Whether the model is one of several that answer alike. */
bool readout_assumes_model(const struct readout *readout, const struct examine_options *options);

/* Asks the reads again, but for those that look like writes; with `briefly`, once each. */
void read_all_again(struct exchanger *exchanger, const struct readout *readout, const char *step,
                    bool briefly, struct exchange_records *reads);

#endif
