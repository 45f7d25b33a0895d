#include "presence.h"

/* With a tenth of all exchanges lost, five in a row happen once in 100,000. */
#define MISSES_UNTIL_OFFLINE 5

/* Five misses then span over a second, which outlasts a burst of noise. */
#define SUSPECT_RETRY MILLISECONDS(250)

/* A dead display costs little, and a display that comes back is still noticed within seconds. */
#define FIRST_BACKOFF SECONDS(1)
#define LONGEST_BACKOFF SECONDS(10)

enum presence_change presence_on_reply(struct presence *presence, usec_t now)
{
    struct presence before = *presence;
    *presence = (struct presence){.state = DISPLAY_ONLINE, .replied_at = now};
    if (before.state == DISPLAY_ONLINE) {
        return PRESENCE_SAME;
    }
    return before.was_lost ? PRESENCE_RETURNED : PRESENCE_ARRIVED;
}

enum presence_change presence_on_miss(struct presence *presence, bool garbled, bool excused)
{
    presence->silences++;
    if (excused) {
        return PRESENCE_SAME;
    }
    presence->garbled = garbled && (presence->garbled || presence->misses == 0);
    if (++presence->misses != MISSES_UNTIL_OFFLINE) {
        return PRESENCE_SAME;
    }
    presence->state = DISPLAY_OFFLINE;
    presence->was_lost = true;
    return PRESENCE_LOST;
}

bool presence_on_port_closed(struct presence *presence)
{
    bool was_online = presence->state == DISPLAY_ONLINE;
    presence->state = was_online ? DISPLAY_OFFLINE : presence->state;
    return was_online;
}

bool presence_is_silent(const struct presence *presence)
{
    return presence->misses >= MISSES_UNTIL_OFFLINE;
}

usec_t presence_retry_delay(const struct presence *presence)
{
    if (presence->misses < MISSES_UNTIL_OFFLINE) {
        return SUSPECT_RETRY;
    }
    unsigned doublings = presence->misses - MISSES_UNTIL_OFFLINE;
    return doublings < 4 ? FIRST_BACKOFF << doublings : LONGEST_BACKOFF;
}
