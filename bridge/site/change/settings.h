/*
 * Follows each display's settings and power, and reports their changes with a cause.
 *
 * A change has a command as its cause if that command's write has gone out and brings that value.
 * Any other change comes from outside. A change is held back until its command has ended and, for a
 * number, until the value rests. So a slider's run is one change, and a failed ON is none.
 */
#ifndef SICP2MQTT_SITE_CHANGE_SETTINGS_H
#define SICP2MQTT_SITE_CHANGE_SETTINGS_H

#include "site/change.h"
#include "site/site.h"

/* Whether changes of this property are reported: it can be set, has a value, and is no clock. */
bool settings_include(const struct sicp_property *property);

/* Call this whenever the display has changed, and once it is gone, while its model still exists. */
void settings_update(struct device *display, usec_t now);

/* Call this before a command's write is queued. A number that has rested begins a new change. */
void settings_on_command(const struct device *display, const struct sicp_property *property,
                         usec_t now);

void settings_on_write(struct device *display, const struct chain_sent_write *write,
                       enum change_cause cause, usec_t now);
void settings_on_completion(struct device *display, const struct chain_completion *completion,
                            usec_t now);

/* A key or a raw frame is being sent, which may change any setting. */
void settings_on_action(struct device *display, enum change_cause cause, usec_t now);

/* Reports the changes that have been held back for long enough. */
void settings_advance(struct device *display, usec_t now);

/* Reports all changes that are held back, but for an ON that has yet to show. */
void settings_stop(struct device *display);

/* The last value that was known, even in an earlier run, or SICP_UNKNOWN. */
int settings_last_known(const struct device *display, const struct sicp_property *property);

/* Whether anything has been known of the setting, if only that its last value no longer holds. */
bool settings_was_known(const struct device *display, const struct sicp_property *property);

/* Restores what an earlier run knew, which is no change. `value` may be SICP_UNKNOWN. */
void settings_restore(struct device *display, const struct sicp_property *property, int value);

/*
 * The name of the cause of an ON that the display has yet to show, or NULL. The next run takes that
 * name, and reports the change if the display does start.
 */
const char *settings_switched_on_by(const struct device *display);
void settings_restore_switching_on(struct device *display, const char *cause_name);

#endif
