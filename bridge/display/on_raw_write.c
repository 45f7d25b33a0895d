/*
 * What a raw write means for a display. It is sent once and nothing repeats it, so an echo counts
 * as it is, and a read follows where there is one. After anything else, such as a broadcast, a
 * value that can be read is read, and any other is unknown unless the write would not have changed
 * it.
 */
#include "record.h"
#include "sicp/codec.h"

void display_raw_write_sent(struct display *display, const struct sicp_frame *write, usec_t now)
{
    const struct sicp_property *property = sicp_decode_property(write, display->values.model);
    int value = property ? sicp_decode_value(write, property) : SICP_UNKNOWN;
    if (property && write->id == display->id) {
        display_write_sent(display, property, now);
    }
    if (value != SICP_UNKNOWN && sicp_property_is_power(property)) {
        display_power_sent(display, value, now);
    }
}

static void on_power(struct display *display, int value, bool is_echoed, usec_t now)
{
    const struct sicp_property *power = sicp_model_power(display->values.model);
    bool can_be_read = record_reads_power(display);
    if (is_echoed) {
        display_power_acknowledged(display, value, can_be_read, now);
    } else if (!can_be_read && value != display_power(display)) {
        display_overrule_power(display, SICP_UNKNOWN, now);
        if (value == SICP_ON) {
            display_power_on_unacknowledged(display, now);
        }
    }
    if (power->read) {
        display_mark_stale(display, power, now);
    }
}

/* A display that is not on may drop what it echoes. Where neither
 * power nor the value can be read, the echo counts all the same, as it does for a command. */
static void on_setting(struct display *display, const struct sicp_property *property, int value,
                       bool is_echoed, usec_t now)
{
    enum display_readiness readiness = display_readiness(display);
    bool is_in_doubt = (readiness == DISPLAY_STANDBY || readiness == DISPLAY_STARTING) &&
                       (property->read || sicp_model_reads_power(display->values.model));
    if (!is_echoed || is_in_doubt) {
        display_write_unconfirmed(display, property, value, now);
        return;
    }
    display_write_acknowledged(display, property, value, now);
    if (property->read) {
        display_mark_stale(display, property, now);
    }
}

static void on_unlisted(struct display *display, const struct sicp_frame *write,
                        const struct sicp_frame *reply, usec_t now)
{
    if (!display_is_identified(display)) {
        values_note_early_write(&display->values, write, reply);
    } else if (reply) {
        display_mark_all_stale(display, now); /* nobody knows what it has changed */
    }
}

void display_on_raw_write(struct display *display, const struct sicp_frame *write,
                          const struct sicp_frame *reply, usec_t now)
{
    const struct sicp_property *property = sicp_decode_property(write, display->values.model);
    if (!property) {
        on_unlisted(display, write, reply, now);
        return;
    }
    int value = sicp_decode_value(write, property);
    bool is_echoed = reply && value != SICP_UNKNOWN && sicp_acknowledges(reply, property, value);
    if (sicp_property_is_power(property)) {
        on_power(display, value, is_echoed, now);
    } else {
        on_setting(display, property, value, is_echoed, now);
    }
}
