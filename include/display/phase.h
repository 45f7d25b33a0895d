/* What a display is doing, as users see it. */
#ifndef SICP2MQTT_DISPLAY_PHASE_H
#define SICP2MQTT_DISPLAY_PHASE_H

enum display_phase {
    DISPLAY_PHASE_UNKNOWN,
    DISPLAY_PHASE_UNREACHABLE,
    DISPLAY_PHASE_OFF,
    DISPLAY_PHASE_STARTING,
    DISPLAY_PHASE_ON,
};

/* The phase's word in a state payload, or NULL for DISPLAY_PHASE_UNKNOWN. */
const char *display_phase_name(enum display_phase phase);

#endif
