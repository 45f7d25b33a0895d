/* A display's power, as named states. Start with power_state_make(). */
#ifndef SICP2MQTT_DISPLAY_POWER_STATES_H
#define SICP2MQTT_DISPLAY_POWER_STATES_H

#include "display/display.h"

enum power_event {
    ON_ACKED,            /* ON was acknowledged, or broadcast to an answering display */
    ON_ACKED_WRITE_ONLY, /* follows ON_ACKED if no read can show the power from before */
    ON_UNACKED,          /* an ON went out, and was not acknowledged */
    OFF_ACKED,           /* OFF was acknowledged, or the display fell silent on it */
    OFF_BROADCAST,       /* OFF was broadcast to an answering display */
    READ_ON,
    READ_OFF,
    READ_UNKNOWN,     /* a read of power brings an unlisted code */
    LIVENESS_OK,      /* the liveness read is answered, and power cannot be read */
    LIVENESS_BACK,    /* the liveness read is answered again, after failing */
    LIVENESS_REFUSED, /* the display keeps refusing its liveness read */
    STILL_REFUSING,   /* ahead of TIME_UP: it refuses every read, and power cannot be read */
    BACK_ONLINE,      /* a reply, after being offline or refusing, or after an ON was given up */
    SETTING_APPLIED,  /* a setting was read back with its new value */
    SETTING_DROPPED,  /* a setting was refused, or was acknowledged and not taken */
    FACTORY_RESET,
    COMMAND_FAILED, /* the command that the state rests on has failed */
    WENT_OFFLINE,
    PORT_LOST,
    TIME_UP,
    POWER_EVENT_COUNT,
};

/* What it means if the display says nothing. */
enum power_silence {
    SILENCE_COUNTS,   /* the display goes offline, and is unreachable */
    SILENCE_EXPECTED, /* the display goes offline, but its phase stands */
    SILENCE_EXCUSED,  /* a silence means nothing, and nor does a refusal */
};

struct power_traits {
    int value; /* SICP_ON, SICP_OFF or SICP_UNKNOWN */
    enum display_phase phase;
    enum display_readiness readiness;
    enum power_silence silence;
};

struct power_state {
    int name;     /* one of the states in power_states.c */
    usec_t until; /* when TIME_UP is due, or NEVER */
};

struct power_state power_state_make(void);
void power_state_apply(struct power_state *power, enum power_event event, usec_t now,
                       usec_t warm_up);
const struct power_traits *power_state_traits(const struct power_state *power);
bool power_state_is_presumed(const struct power_state *power);

#endif
