/* One change of power: sending it, and following the display's answers until they settle. */
#ifndef SICP2MQTT_EXAMINE_POWER_CHANGE_H
#define SICP2MQTT_EXAMINE_POWER_CHANGE_H

#include "power_monitor.h"

/* The best sign that the display reached the power asked for. */
enum proof {
    PROOF_NONE,
    PROOF_ACKNOWLEDGED, /* twice, by a display whose reads are the same on and off */
    PROOF_SAID,         /* it says ON, but gives no other value */
    PROOF_SEEN,
};

/* Which decides what an interruption does. */
enum change_direction {
    CHANGE_AWAY,        /* ends at once */
    CHANGE_AWAY_UNSURE, /* the display may be on already: ends once a change shows that it was not
                         */
    CHANGE_BACK,        /* goes on, but need not watch the answers settle */
    CHANGE_BACK_EARLY,  /* must watch that, as the way out may still take effect */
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
    usec_t repeated_at; /* when it was repeated as nothing had come of it, or NEVER */
    bool obeyed_repeat; /* the first change followed that at once */

    bool changed;       /* whether any answer did */
    bool passed_silent; /* on the way, no read had a reply */
    usec_t took;        /* from the write that counted to the answers that show it, or NEVER */
    enum proof proof;
    bool cut_short; /* so its times are not to be trusted */
};

void power_change_run(struct power_change *change, struct exchanger *exchanger,
                      struct power_monitor *monitor, int target, enum change_direction direction);

#endif
