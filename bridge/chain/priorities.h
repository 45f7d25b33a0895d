/* Which sources of work a chain has, and who gets the line. */
#ifndef SICP2MQTT_CHAIN_PRIORITIES_H
#define SICP2MQTT_CHAIN_PRIORITIES_H

#include "core/scheduler.h"

enum source_name {
    BROADCAST,
    RAW,
    WRITES,
    READS,
    IDENTIFY,
    INQUEST,
    SCAN,
    POLLS,
    CALLS,
    PACING,
    CLOCKS,
    NUMBERING,
    SOURCE_COUNT,
};

/* Fills in all SOURCE_COUNT of them. Release each, and the schedule, with free(). */
void lanes_new_sources(struct source **sources, const struct source_context *context,
                       struct wire *wire);
struct schedule *lanes_new_schedule(struct source *const *sources);

#endif
