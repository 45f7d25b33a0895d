/* What each read is worth: the reasons to read a value, and the best read for each at one moment.
 */
#ifndef SICP2MQTT_CHAIN_POLL_CANDIDATES_H
#define SICP2MQTT_CHAIN_POLL_CANDIDATES_H

#include "activity.h"
#include "power_by_signal.h"

/*
 * A display's *watch* is the one read that shows whether it is on: its signal where that vouches
 * for it, and otherwise its life sign. Its *everyday* values are its watch, its signal, and those
 * that a remote control has buttons for, which are the settings that are not `slow`.
 */
enum poll_reason {
    FIRST_SIGNAL, /* these three have never been read */
    FIRST_EVERYDAY,
    FIRST_OTHER,
    CHECK_OF_SIGNAL,
    LATE_STATUS,
    LATE_SOURCE,
    AFTER_KEY,
    COMMANDED,
    COMMANDED_OTHER,
    OVERDUE,
    CHANGED, /* also a value in doubt */
    STANDBY_PROBE,
    CHANGED_OTHER,
    DUE_STATUS, /* the rest are only as old as their `poll` class allows */
    DUE_SOURCE,
    DUE_POWER, /* beside a signal that vouches for it */
    DUE_NORMAL,
    DUE_SLOW,
    REASON_COUNT,
};

/* Fill in the first five, and leave the rest zero. */
struct candidates {
    const struct chain_settings *settings;
    const struct activity *activity;
    const struct power_by_signal *by_signal;
    struct moment *moment;
    bool has_room; /* the chain is short enough to watch power by its own read as well */

    /* For each reason, the best of the reads that are due for it. */
    struct candidate {
        struct display *display; /* NULL if there is none */
        const struct sicp_property *property;
        usec_t order;
    } items[REASON_COUNT];

    struct poll_roles {
        const struct sicp_model *model; /* of the display that was added last */
        const struct sicp_property *heartbeat;
        const struct sicp_property *signal;
        const struct sicp_property *source;
    } roles;
};

/* Both take a display that is online. The second is for one that must be asked nothing else. */
void candidates_add(struct candidates *candidates, struct display *display);
void candidates_add_heartbeat(struct candidates *candidates, struct display *display);

#endif
