/* What a reply, a silence or a lost port means for a display's presence, values and power. */
#include "record.h"

void display_on_reply(struct display *display, usec_t now)
{
    bool was_offline = display->presence.state == DISPLAY_OFFLINE;
    enum presence_change change = presence_on_reply(&display->presence, now);
    if (change == PRESENCE_RETURNED) {
        record_notice(display, NOTICE_ONLINE_AGAIN, LOG_INFO, "answers again");
    }
    power_note_reply(&display->power, was_offline, now);
    if (change != PRESENCE_SAME) {
        condition_restart(&display->condition, now, display->context->warm_up);
        values_mark_all_stale(&display->values, now);
        record_show_power(display, now);
        record_notify(display, DISPLAY_CAME_ONLINE, now);
        record_notify(display, DISPLAY_CHANGED, now);
    }
}

static void explain_silence(const struct display *display)
{
    if (display->presence.garbled) {
        record_notice(
            display, NOTICE_OFFLINE_GARBLED, LOG_WARNING,
            "offline: its replies are garbled; check the baud rate and the cable, and that no "
            "two displays have this Set ID");
    } else if (display_phase(display) == DISPLAY_PHASE_OFF) {
        record_notice(display, NOTICE_OFFLINE_IN_STANDBY, LOG_INFO,
                      "offline: silent since it was switched off");
    } else if (display_power(display) == SICP_OFF) {
        record_notice(display, NOTICE_OFFLINE_IN_STANDBY, LOG_INFO,
                      "offline: it has stopped answering in standby");
    } else {
        record_notice(display, NOTICE_OFFLINE, LOG_WARNING,
                      "offline: no answer; check its power, the cable, its Set ID and its model");
    }
}

void display_on_miss(struct display *display, const struct sicp_property *property, bool garbled,
                     usec_t now)
{
    bool excused = power_excuses_failure(&display->power) ||
                   (display->presence.misses == 0 && !garbled &&
                    condition_explains_silence(&display->values, property));
    if (presence_on_miss(&display->presence, garbled, excused) == PRESENCE_LOST) {
        if (condition_refuses_all(&display->condition) && display_power(display) == SICP_UNKNOWN) {
            /* The refusals may have been a standby, which a silent boot now follows. */
            display->power.may_boot_until = now + display->context->warm_up;
        }
        power_note_offline(&display->power, now);
        record_show_power(display, now);
        record_notify(display, DISPLAY_CHANGED, now);
        explain_silence(display);
    }
}

void display_on_overdue(struct display *display)
{
    presence_on_miss(&display->presence, false, true);
}

void display_port_opened(struct display *display, usec_t now)
{
    display->presence.misses = 0;
    values_mark_all_stale(&display->values, now);
}

void display_port_closed(struct display *display, usec_t now)
{
    bool was_online = presence_on_port_closed(&display->presence);
    if (was_online || power_excuses_failure(&display->power)) {
        record_power_event(display, PORT_LOST, now);
        record_notify(display, DISPLAY_CHANGED, now);
    }
}
