/*
 * Inferring power from the signal, so that one read keeps both fresh.
 *
 * The manuals give the signal a value for "power off", but do not say what a display answers in
 * standby. So:
 *
 *   - A changed signal is held back until a read of power has shown what the change means.
 *   - That would double the time to show a whole chain losing its player, or being switched off by
 *     its timers. So a quick run of checks that agree with the manuals makes a *burst*. In a burst
 *     of changed signals, changes are believed unchecked. In a burst of displays going off, power
 *     is read in place of the signal: only a read of power ever shows OFF.
 *   - Each display is probed for its signal once in each standby. A value that it gives there no
 *     longer counts as proof of ON, on that display or on unprobed displays of its model.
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
    usec_t bursts[2]; /* by SICP_OFF and SICP_ON: a time that each case pushes further ahead */
};

/* The model's signal if it can stand for power, or NULL. `signal` below is that, and not NULL. */
const struct sicp_property *power_by_signal_property(const struct sicp_model *model);

/* Whether a read of the signal would show it if this display went off. */
bool power_by_signal_is_usable(const struct power_by_signal *by_signal,
                               const struct display *display, const struct sicp_property *signal);

bool power_by_signal_sees_many_go_off(const struct power_by_signal *by_signal, usec_t now);

/* Whether a signal is held back, so that power is to be read before anything else. */
bool power_by_signal_awaits_check(const struct power_by_signal *by_signal,
                                  const struct display *display);

/* Whether the display is in standby, and has yet to be probed for its signal there. */
bool power_by_signal_wants_probe(const struct power_by_signal *by_signal,
                                 const struct display *display);

/* Hands the end of any poll to its display, now or after the check. */
void power_by_signal_on_poll(struct power_by_signal *by_signal, const struct work *work,
                             const struct wire_outcome *outcome);
void power_by_signal_on_display_event(struct power_by_signal *by_signal,
                                      const struct display *display, enum display_event event);

#endif
