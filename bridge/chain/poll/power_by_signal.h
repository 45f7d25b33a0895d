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
struct power_by_signal {
    struct signal_record {
        uint64_t standby_values; /* a bit for each of the signal's options */
        enum {
            STANDBY_UNPROBED,
            STANDBY_PROBED_EARLIER, /* in another standby */
            STANDBY_PROBED,
        } standby_probe;
        enum {
            HOLDING_NOTHING,
            HOLDING_CHANGE,
            HOLDING_PROBE,
        } holding;
        struct wire_outcome held;
    } displays[SICP_ID_MAX + 1];
    usec_t bursts[2]; /* by SICP_OFF and SICP_ON: each case moves it on, and time catches up */
};

/* The model's signal, if it can serve; otherwise NULL. Below, `signal` is that, and not NULL. */
const struct sicp_property *power_by_signal_property(const struct sicp_model *model);

/* Whether a read of the signal would show it if this display went off. */
bool power_by_signal_is_usable(const struct power_by_signal *by_signal,
                               const struct display *display, const struct sicp_property *signal);

bool power_by_signal_sees_many_go_off(const struct power_by_signal *by_signal, usec_t now);

/* Whether a signal is held back, so that power is to be read before anything else. */
bool power_by_signal_awaits_check(const struct power_by_signal *by_signal,
                                  const struct display *display);

/* Whether it is in standby, and is yet to be asked for its signal. Silence is an answer to that. */
bool power_by_signal_wants_probe(const struct power_by_signal *by_signal,
                                 const struct display *display);

/* Hands the end of any poll to its display, now or after the check. */
void power_by_signal_on_poll(struct power_by_signal *by_signal, const struct work *work,
                             const struct wire_outcome *outcome);
void power_by_signal_on_display_event(struct power_by_signal *by_signal,
                                      const struct display *display, enum display_event event);

#endif
