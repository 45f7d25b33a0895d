#include "activity.h"

#include <string.h>

#define ACTIVITY_SPAN SECONDS(30)

/* More than a few commands within this time come from a scene or a group, and not from a person. */
#define BULK_WINDOW SECONDS(1)

/* No manual says how soon a key takes effect. So values are read at once, and again when a slow
 * display has had time. */
static const usec_t reads_after_key[] = {MILLISECONDS(100), MILLISECONDS(700)};

void activity_note_change(struct activity *activity, int id, usec_t now)
{
    activity->displays[id].until = now + ACTIVITY_SPAN;
}

void activity_note_command(struct activity *activity, int id, usec_t now)
{
    size_t place = 0;
    while (place < ACTIVITY_MAX_COMMANDED && activity->latest[place].id != id) {
        place++;
    }
    memmove(activity->latest + 1, activity->latest, place * sizeof *activity->latest);
    activity->latest[0] = (struct activity_command){id, now + ACTIVITY_SPAN};
    activity_note_change(activity, id, now);
}

void activity_note_key(struct activity *activity, int id, usec_t now)
{
    activity->displays[id].key_sent_at = now;
    activity_note_command(activity, id, now);
}

enum activity_level activity_level(const struct activity *activity, int id, usec_t now)
{
    if (now >= activity->displays[id].until) {
        return ACTIVITY_NONE;
    }
    usec_t cutoff = usec_max(now, activity->latest[ACTIVITY_MAX_COMMANDED].until + BULK_WINDOW);
    for (size_t i = 0; i < ACTIVITY_MAX_COMMANDED && activity->latest[i].until > cutoff; i++) {
        if (activity->latest[i].id == id) {
            return ACTIVITY_COMMANDED;
        }
    }
    return ACTIVITY_CHANGED;
}

usec_t activity_read_after_key_due(const struct activity *activity, int id,
                                   const struct freshness *value)
{
    for (size_t i = 0; i < COUNT_OF(reads_after_key) && !value->backed_off; i++) {
        usec_t read_at = activity->displays[id].key_sent_at + reads_after_key[i];
        if (value->since < read_at) {
            return usec_max(read_at, value->not_before);
        }
    }
    return NEVER;
}
