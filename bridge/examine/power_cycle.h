/* Switches the display to its other state and back, and records what it answers on the way. */
#ifndef SICP2MQTT_EXAMINE_POWER_CYCLE_H
#define SICP2MQTT_EXAMINE_POWER_CYCLE_H

#include "power_change.h"

struct power_cycle {
    int start;       /* the power that the display had, and is to be left with */
    bool is_assumed; /* neither the display nor the user told `start` */
    struct power_change changes[2];
    size_t change_count; /* 1 if nothing showed that it had been off, so no OFF was sent */
    struct exchange_records standby;
    struct exchange_records afterwards; /* of a display that is on again */
};

/* A display that is found off is read again once it is on, into the same `readout`. */
void power_cycle_run(struct power_cycle *cycle, struct exchanger *exchanger,
                     struct readout *readout);

/* Whether the power is as it was, as far as can be told. */
bool power_cycle_is_restored(const struct power_cycle *cycle);

#endif
