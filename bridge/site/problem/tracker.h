/* Applies the rules over time: when a problem begins, is hidden by a graver one, and ends. */
#ifndef SICP2MQTT_SITE_PROBLEM_TRACKER_H
#define SICP2MQTT_SITE_PROBLEM_TRACKER_H

#include "record.h"
#include "site/site.h"

/* With `device` NULL, judges the bridge itself. A chain's listener may call this. */
void problems_judge(struct site *site, struct device *device, usec_t now);

/*
 * Carries on a problem that the last run had, unless its cause is already known to be gone. That is
 * no change. `since` is the problem's time since 1970, or 0 if that is not known.
 */
void problems_restore(struct site *site, struct device *device, enum problem_kind kind,
                      usec_t since);

/* The last run reported this as the gravest problem. If it is gone, its end is still to report. */
void problems_restore_reported(struct site *site, struct device *device, enum problem_kind kind);

/* The clock has been set, by `jump`. Corrects the problems that began before that. */
void problems_redate(struct site *site, struct device *device, usec_t jump);

/*
 * Has a display's place read again if that seems wrong, so that one reply raises no alarm, and a
 * mend by remote control is noticed. Returns whether the line must be woken. No listener may call
 * this.
 */
bool problems_recheck_place(const struct device *display, usec_t now);

/* Takes NULL. */
void problems_free(struct problem_record *records);

#endif
