/* A display's power, as named states. Start with power_state_make(). */
#ifndef SICP2MQTT_DISPLAY_POWER_STATES_H
#define SICP2MQTT_DISPLAY_POWER_STATES_H

#include "display/display.h"

enum power_event {
    ON_ACKED,            /* it acknowledged ON, or was answering when a broadcast said so */
    ON_ACKED_WRITE_ONLY, /* likewise, and no read can show whether it was on before */
    ON_UNACKED,          /* an ON went out, and was not acknowledged */
    OFF_ACKED,           /* it acknowledged OFF, or fell silent on it */
    OFF_BROADCAST,       /* it was answering when a broadcast said OFF */
    READ_ON,
    READ_OFF,
    READ_UNKNOWN,      /* reads of its power fail, or bring an unlisted code */
    HEARTBEAT_OK,      /* it answers its life sign, on a model that cannot read power */
    HEARTBEAT_BACK,    /* likewise, after it was refusing or silent */
    HEARTBEAT_REFUSED, /* it has begun to refuse that */
    BACK_ONLINE,       /* it answers, after it was offline or an ON was given up */
    SETTING_APPLIED,   /* a setting was read back with its new value */
    SETTING_DROPPED,   /* a setting was refused, or was acknowledged and not taken */
    FACTORY_RESET,
    COMMAND_FAILED, /* the command that it was following has failed */
    WENT_OFFLINE,   /* it has gone offline */
    PORT_LOST,
    TIME_UP,
    POWER_EVENT_COUNT,
};

/* What it means if the display says nothing. */
enum power_silence {
    SILENCE_COUNTS,   /* it goes offline, and is unreachable */
    SILENCE_EXPECTED, /* it goes offline, but its phase stands */
    SILENCE_EXCUSED,  /* nothing; nor does a refusal */
};

struct power_traits {
    int value; /* SICP_ON, SICP_OFF or SICP_UNKNOWN */
    enum display_phase phase;
    enum display_readiness readiness;
    enum power_silence silence;
};

struct power_state {
    int name;     /* one of those in the table */
    usec_t until; /* when TIME_UP is due, or NEVER */
};

struct power_state power_state_make(void);
void power_state_apply(struct power_state *power, enum power_event event, usec_t now,
                       usec_t warm_up);
const struct power_traits *power_state_traits(const struct power_state *power);
bool power_state_is_presumed(const struct power_state *power);

#endif
