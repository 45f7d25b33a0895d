/* The struct of a display, and the changes to it that raise events. The other files of this folder
 * change a value or the power through these functions, so that the listener misses no change. */
#ifndef SICP2MQTT_DISPLAY_RECORD_H
#define SICP2MQTT_DISPLAY_RECORD_H

#include "condition.h"
#include "power.h"

struct display {
    const struct display_context *context;
    int id;
    bool model_is_configured;
    struct values values;
    struct presence presence;
    struct power power;
    struct condition condition;
    enum display_phase shown_phase;
    bool has_unreported_values; /* see can_wait() in on_read.c */
};

/* Whether a read can show the display's power. The fallback model's read is only a guess, and
 * counts once it has worked. */
bool record_reads_power(const struct display *display);

void record_notify(struct display *display, enum display_event event, usec_t now);
void record_notice(const struct display *display, enum notice_kind kind, enum log_level level,
                   const char *format, ...) PRINTF_LIKE(4);
void record_flush_values(struct display *display, usec_t now);

/* Not for power, which follows from the power state: change that, and call record_show_power(). */
void record_set_value(struct display *display, const struct sicp_property *property, int value,
                      usec_t now);

/* Makes the values of the sensors and the signal unknown, as they are not going to be read. */
void record_drop_readings(struct display *display, usec_t now);

/* Brings the values into line with the power's state, once all events of a moment are applied. */
void record_show_power(struct display *display, usec_t now);

/* Applies one event of power, and shows what comes of it. */
void record_power_event(struct display *display, enum power_event event, usec_t now);

#endif
