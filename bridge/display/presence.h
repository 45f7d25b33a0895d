/* The one place that decides whether a display is online. A `struct presence` starts zeroed. */
#ifndef SICP2MQTT_DISPLAY_PRESENCE_H
#define SICP2MQTT_DISPLAY_PRESENCE_H

#include "display/display.h"

struct presence {
    enum display_presence state;
    usec_t replied_at;
    unsigned silences; /* since the last reply */
    unsigned misses;   /* the silences that count towards offline */
    bool garbled;      /* noise came instead of each of those replies */
    bool was_lost;     /* since the last reply, even if `misses` was reset */
};

enum presence_change {
    PRESENCE_SAME,
    PRESENCE_ARRIVED,  /* the display is online now */
    PRESENCE_RETURNED, /* the display is online now, after it was lost */
    PRESENCE_LOST,     /* the display has just missed too many replies */
};

static inline bool presence_is_answering(const struct presence *presence)
{
    return presence->state == DISPLAY_ONLINE && presence->silences == 0;
}

enum presence_change presence_on_reply(struct presence *presence, usec_t now);
enum presence_change presence_on_miss(struct presence *presence, bool garbled, bool excused);

/* Makes the display offline, with no miss counted. Returns false if it was not online. */
bool presence_on_port_closed(struct presence *presence);

/* How long to wait before asking a display again that has just been silent. */
usec_t presence_retry_delay(const struct presence *presence);

/* Whether the display is offline through its own misses. */
bool presence_is_silent(const struct presence *presence);

#endif
