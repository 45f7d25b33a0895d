/* Finds and identifies the display, measures the pause that it needs, and tries every read. */
#ifndef SICP2MQTT_EXAMINE_READ_ALL_H
#define SICP2MQTT_EXAMINE_READ_ALL_H

#include "gap_search.h"

struct readout {
    struct exchange_records probes; /* the reads that found and identified the display */
    bool replied;                   /* whether any probe had a reply */
    const struct sicp_model *model; /* NULL if it could not be told */
    struct gap_search gaps;
    /* The model's reads, or with no model the reads that identification may use. */
    struct exchange_records reads;
    /* By position in `reads`: the second answer to each read that looks like a write. */
    struct exchange_answer repeats[SICP_MAX_PROPERTIES];
    bool restarted; /* the display's state changed meanwhile, so all was read again */
};

void read_all(struct exchanger *exchanger, struct readout *readout);

/* What the display said of its power, or SICP_UNKNOWN. */
int readout_power(const struct readout *readout);

/* Whether the model is one of several that answer alike. */
bool readout_assumes_model(const struct readout *readout, const struct examine_options *options);

/* Repeats the reads, except those that look like writes. With `briefly`, each is sent only once. */
void read_all_again(struct exchanger *exchanger, const struct readout *readout, const char *step,
                    bool briefly, struct exchange_records *reads);

#endif
