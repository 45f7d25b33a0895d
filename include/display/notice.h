/* Something that happened to a display or to its chain, and that a person may want to know. */
#ifndef SICP2MQTT_DISPLAY_NOTICE_H
#define SICP2MQTT_DISPLAY_NOTICE_H

#include "util/log.h"

enum notice_kind {
    NOTICE_ONLINE_AGAIN,
    NOTICE_OFFLINE,
    NOTICE_OFFLINE_IN_STANDBY, /* the display was off when it fell silent */
    NOTICE_OFFLINE_GARBLED,
    NOTICE_VALUE_UNKNOWN, /* a read has never worked, or brings a value that the model does not list
                           */
    NOTICE_READS_FAIL,    /* a display refuses or ignores reads, as in a boot or in standby */
    NOTICE_POWER_FAILED,  /* a display answers writes of power, but does not switch */
    NOTICE_NOT_PUT_BACK,  /* a display does not take its backlight back after a blink */
    NOTICE_LATE_REPLY,
    NOTICE_ID_CONFLICT,
    NOTICE_FRAME_GAP_RAISED,
    NOTICE_CLOCK_SET,
    NOTICE_CLOCK_REFUSED,
    NOTICE_FOUND,
    NOTICE_IDENTIFIED,
    NOTICE_NOT_IDENTIFIED,
    NOTICE_SCAN_OVER,
    NOTICE_SET_ID_CHECKING, /* the chain makes sure that the display is alone */
    NOTICE_SET_ID_CHANGED,
    NOTICE_FRAME, /* only while the log takes traces */
};

/* A program goes by `kind`. The text is for people, and lasts only for the listener's call. */
struct notice {
    enum notice_kind kind;
    enum log_level level;
    int id; /* 0 if the notice is about the whole chain */
    const char *text;
};

#endif
