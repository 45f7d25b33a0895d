/*
 * The signal as a witness of power, which lets one read watch both.
 *
 * The manuals give the signal a value for "power off", but do not say what a display answers in
 * standby. So:
 *
 *   - A new signal is held back until a read of power has shown what it means.
 *   - A whole chain that loses its player, or is switched off by its timers, would then take twice
 *     as long to show it. So many checks in quick succession that bear the manuals out make a
 *     *wave*. In a wave of new signals, they are believed unchecked. In a wave of displays going
 *     off, power is read in place of the signal: OFF is never shown on the signal's word.
 *   - Each display is asked for its signal once in each standby. An answer that it gives there
 *     vouches for nothing afterwards, nor on displays of its model that are yet to be asked.
 */
#ifndef SICP2MQTT_CHAIN_POLL_POWER_BY_SIGNAL_H
#define SICP2MQTT_CHAIN_POLL_POWER_BY_SIGNAL_H

#include "core/task.h"

/* Starts zeroed. */
struct witness {
    struct testimony {
        uint64_t said_in_standby; /* a bit for each of the signal's options */
        enum {
            TRIAL_NEVER,
            TRIAL_EARLIER, /* in another standby */
            TRIAL_DONE,
        } trial;
        enum {
            HOLDING_NOTHING,
            HOLDING_NEWS,
            HOLDING_TRIAL,
        } holding;
        struct wire_outcome held;
    } displays[SICP_ID_MAX + 1];
    usec_t waves[2]; /* by SICP_OFF and SICP_ON: each case moves it on, and time catches up */
};

/* The model's signal, if it can serve; otherwise NULL. Below, `signal` is that, and not NULL. */
const struct sicp_property *witness_of(const struct sicp_model *model);

/* Whether a read of the signal would show it if this display went off. */
bool witness_vouches(const struct witness *witness, const struct display *display,
                     const struct sicp_property *signal);

bool witness_sees_many_go_off(const struct witness *witness, usec_t now);

/* Whether a signal is held back, so that power is to be read before anything else. */
bool witness_awaits_check(const struct witness *witness, const struct display *display);

/* Whether it is in standby, and is yet to be asked for its signal. Silence is an answer to that. */
bool witness_wants_trial(const struct witness *witness, const struct display *display);

/* Hands the end of any poll to its display, now or after the check. */
void witness_take_poll(struct witness *witness, const struct work *work,
                       const struct wire_outcome *outcome);
void witness_follow(struct witness *witness, const struct display *display,
                    enum display_event event);

#endif
