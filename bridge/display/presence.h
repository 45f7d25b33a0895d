/* The one place that decides whether a display is online. A `struct presence` starts zeroed. */
#ifndef SICP2MQTT_DISPLAY_PRESENCE_H
#define SICP2MQTT_DISPLAY_PRESENCE_H

#include "display/display.h"

struct presence {
    enum display_presence state;
    usec_t replied_at;
    unsigned silences; /* since its last reply */
    unsigned misses;   /* those of them that count */
    bool garbled;      /* noise came instead of each of those replies */
    bool was_lost;     /* since its last reply, though its misses may have been forgiven */
};

enum presence_change {
    PRESENCE_SAME,
    PRESENCE_ARRIVED,  /* it is online now */
    PRESENCE_RETURNED, /* likewise, after it was lost */
    PRESENCE_LOST,     /* it has just missed too many */
};

static inline bool presence_is_answering(const struct presence *presence)
{
    return presence->state == DISPLAY_ONLINE && presence->silences == 0;
}

enum presence_change presence_on_reply(struct presence *presence, usec_t now);
enum presence_change presence_on_miss(struct presence *presence, bool garbled, bool excused);

/* Makes it offline, through no fault of its own. Returns false if it was not online. */
bool presence_on_port_closed(struct presence *presence);

/* How long to wait before asking a display again that has just been silent. */
usec_t presence_retry_delay(const struct presence *presence);

#endif
