/* The timers of the session's parts, which share the one wake-up that the driver offers. */
#ifndef SICP2MQTT_MQTT_TIMERS_H
#define SICP2MQTT_MQTT_TIMERS_H

#include "driver.h"

/* Starts zeroed but for `driver`. */
struct timers {
    const struct mqtt_driver *driver;
    struct timer *first;
    struct arena arena; /* owns the timers */
};

struct timer *timer_new(struct timers *timers, void (*callback)(void *context), void *context);
usec_t timer_now(const struct timer *timer);

/* These two replace the time that the timer was set to. NEVER cancels the timer. */
void timer_at(struct timer *timer, usec_t time);
void timer_after(struct timer *timer, usec_t delay);

/* Like timer_after(), but leaves a timer alone that is set to an earlier time. */
void timer_within(struct timer *timer, usec_t delay);

/* Runs the earliest timer, if it is due, and asks the driver for the next wake-up. */
void timers_advance(struct timers *timers);

#endif
