/* A display's power, as named states. A `struct power` starts zeroed. */
#ifndef SICP2MQTT_DISPLAY_POWER_H
#define SICP2MQTT_DISPLAY_POWER_H

#include "sicp/model.h"

enum power_state {
    POWER_UNKNOWN = 0,
    POWER_UNSETTLED, /* unknown, soon after a change or a reset */
    POWER_STARTING,  /* told to switch on, and has not shown it yet */
    POWER_ON_AGAIN,  /* likewise, though it was thought to be on */
    POWER_WARM,      /* has shown it, but may still misbehave */
    POWER_ON,
    POWER_STOPPING,
    POWER_OFF_AGAIN,
    POWER_COOLING,
    POWER_OFF,
};

enum power_event {
    POWER_TOLD_ON, /* it acknowledged that, or a broadcast said so */
    POWER_TOLD_OFF,
    POWER_SAYS_ON,
    POWER_SAYS_OFF,
    POWER_SAYS_NOTHING, /* reads of its power fail, or bring an unlisted code */
    POWER_DISPROVED,    /* what it was told no longer counts */
    POWER_WAS_RESET,
    POWER_LOST, /* it went offline */
    POWER_TIME_UP,
    POWER_EVENT_COUNT,
};

struct power {
    enum power_state state;
    usec_t until; /* when a passing state ends */
};

/* A state that the event begins lasts for `warm_up`. */
void power_apply(struct power *power, enum power_event event, usec_t now, usec_t warm_up);

/* SICP_ON, SICP_OFF or SICP_UNKNOWN. */
int power_value(const struct power *power);

bool power_is_settling(const struct power *power, usec_t now);
bool power_is_unconfirmed(const struct power *power, usec_t now);

/* Whether a silence or a refusal is to be expected now, and so says nothing about the display. */
bool power_excuses_failure(const struct power *power, usec_t now);

#endif
