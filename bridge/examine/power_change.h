/* Sends one change of power, and follows the display's answers until they settle. */
#ifndef SICP2MQTT_EXAMINE_POWER_CHANGE_H
#define SICP2MQTT_EXAMINE_POWER_CHANGE_H

#include "power_monitor.h"

/* The best sign that the display reached the power asked for. */
enum proof {
    PROOF_NONE,
    PROOF_ACKNOWLEDGED, /* twice, by a display whose reads are the same on and off */
    PROOF_SAID,         /* the display says ON, but gives no other value */
    PROOF_SEEN,
};

/* Away from the power that the display had, or back to it. This decides what an interruption
 * does. */
enum change_direction {
    CHANGE_AWAY,        /* the change ends at once */
    CHANGE_AWAY_UNSURE, /* it may be on already, so wait until a change shows otherwise */
    CHANGE_BACK,        /* the change goes on, but the answers need not settle */
    CHANGE_BACK_EARLY,  /* they must settle, as the first change may still take effect */
};

struct power_change {
    int target;
    usec_t started_at;
    /* The first answer to each request, each that differs from the one before, and repeats of a
     * write that was acknowledged. */
    struct exchange_record events[48];
    size_t event_count;
    size_t events_dropped;

    int writes;
    int refusals;
    int acknowledgments;
    struct exchange_answer first_answer; /* to the first write that was not refused */
    usec_t repeated_at; /* when an acknowledged write without effect was repeated, or NEVER */
    bool obeyed_repeat; /* the answers first changed right after that repeat */

    bool changed;       /* whether any answer changed */
    bool passed_silent; /* on the way, no read had a reply */
    usec_t took;        /* from the write that counted to the answers that show it, or NEVER */
    enum proof proof;
    bool cut_short; /* if so, the times are not to be trusted */
};

void power_change_run(struct power_change *change, struct exchanger *exchanger,
                      struct power_monitor *monitor, int target, enum change_direction direction);

#endif
