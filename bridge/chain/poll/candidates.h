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
enum agenda_reason {
    FIRST_SIGNAL, /* these three have never been read */
    FIRST_EVERYDAY,
    FIRST_OTHER,
    CHECK_OF_SIGNAL,
    LATE_WATCH,
    LATE_SOURCE,
    AFTER_KEY,
    COMMANDED,
    COMMANDED_OTHER,
    OVERDUE,
    STIRRED, /* also a value in doubt */
    STANDBY_TRIAL,
    STIRRED_OTHER,
    DUE_WATCH, /* the rest are only as old as their `poll` class allows */
    DUE_SOURCE,
    DUE_POWER, /* beside a signal that vouches for it */
    DUE_NORMAL,
    DUE_SLOW,
    REASON_COUNT,
};

/* Fill in the first five, and leave the rest zero. */
struct agenda {
    const struct chain_settings *settings;
    const struct attention *attention;
    const struct witness *witness;
    struct moment *moment;
    bool has_room; /* the chain is short enough to watch power by its own read as well */

    /* For each reason, the best of the reads that are due for it. */
    struct agenda_item {
        struct display *display; /* NULL if there is none */
        const struct sicp_property *property;
        usec_t order;
    } items[REASON_COUNT];

    struct agenda_roles {
        const struct sicp_model *model; /* of the display that was added last */
        const struct sicp_property *life_sign;
        const struct sicp_property *signal;
        const struct sicp_property *source;
    } roles;
};

/* Both take a display that is online. The second is for one that must be asked nothing else. */
void agenda_add(struct agenda *agenda, struct display *display);
void agenda_add_life_sign(struct agenda *agenda, struct display *display);

#endif
