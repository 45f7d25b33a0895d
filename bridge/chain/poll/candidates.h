/* The reasons to poll a value, and the best candidate for each reason at one moment. */
#ifndef SICP2MQTT_CHAIN_POLL_CANDIDATES_H
#define SICP2MQTT_CHAIN_POLL_CANDIDATES_H

#include "activity.h"
#include "power_by_signal.h"

/*
 * A display's *status read* is the one read that shows whether it is on: the signal where that can
 * stand for power, and otherwise the liveness read. Its *everyday* values are the status read, the
 * signal, and the settings that are not `slow`, which are those that a remote control has buttons
 * for.
 */
enum poll_reason {
    PLACE_IN_WALL, /* is stale, as when the display comes back and may be another one */
    FIRST_SIGNAL,  /* these three have never been read */
    FIRST_EVERYDAY,
    FIRST_OTHER,
    CHECK_OF_SIGNAL,
    LATE_STATUS,
    LATE_SOURCE,
    AFTER_KEY,
    COMMANDED,
    COMMANDED_OTHER,
    OVERDUE,
    CHANGED, /* also a stale value */
    STANDBY_PROBE,
    CHANGED_OTHER,
    DUE_STATUS, /* the rest are only as old as their `poll` class allows */
    DUE_SOURCE,
    DUE_POWER, /* where the signal is the status read */
    DUE_NORMAL,
    DUE_SLOW,
    REASON_COUNT,
};

/* The caller sets `settings`, `activity`, `by_signal`, `in_wall`, `moment` and `has_room`, zeroes
 * the rest, adds each display, and then reads `items`. */
struct candidates {
    const struct chain_settings *settings;
    const struct activity *activity;
    const struct power_by_signal *by_signal;
    const bool *in_wall; /* by ID */
    struct moment *moment;
    bool has_room; /* the chain is short enough to read both power and signal often */

    /* For each reason, the best of the reads that are due for it. */
    struct candidate {
        struct display *display; /* NULL if there is none */
        const struct sicp_property *property;
        usec_t order;
    } items[REASON_COUNT];

    struct poll_roles {
        const struct sicp_model *model; /* of the display that was added last */
        const struct sicp_property *liveness;
        const struct sicp_property *signal;
        const struct sicp_property *source;
    } roles;
};

/* These two take an online display. The second is for a display that must be asked nothing else. */
void candidates_add(struct candidates *candidates, struct display *display);
void candidates_add_liveness(struct candidates *candidates, struct display *display);

#endif
