#include "activity.h"

#include <string.h>

#define SPAN SECONDS(30)

/* More than a few commands within this time come from a scene or a group, and not from a person. */
#define CROWD SECONDS(1)

/* No manual says how soon a key takes effect. So look at once, and again when a slow display has
 * had time. */
static const usec_t looks_after_key[] = {MILLISECONDS(100), MILLISECONDS(700)};

void attention_note_stir(struct attention *attention, int id, usec_t now)
{
    attention->displays[id].until = now + SPAN;
}

void attention_note_command(struct attention *attention, int id, usec_t now)
{
    size_t place = 0;
    while (place < ATTENTION_FEW && attention->latest[place].id != id) {
        place++;
    }
    memmove(attention->latest + 1, attention->latest, place * sizeof *attention->latest);
    attention->latest[0] = (struct attention_command){id, now + SPAN};
    attention_note_stir(attention, id, now);
}

void attention_note_key(struct attention *attention, int id, usec_t now)
{
    attention->displays[id].keyed_at = now;
    attention_note_command(attention, id, now);
}

enum attention_level attention_level(const struct attention *attention, int id, usec_t now)
{
    if (now >= attention->displays[id].until) {
        return ATTENTION_NONE;
    }
    usec_t cutoff = usec_max(now, attention->latest[ATTENTION_FEW].until + CROWD);
    for (size_t i = 0; i < ATTENTION_FEW && attention->latest[i].until > cutoff; i++) {
        if (attention->latest[i].id == id) {
            return ATTENTION_COMMANDED;
        }
    }
    return ATTENTION_STIRRED;
}

usec_t attention_look_due(const struct attention *attention, int id, const struct freshness *value)
{
    for (size_t i = 0; i < COUNT_OF(looks_after_key) && !value->futile; i++) {
        usec_t look = attention->displays[id].keyed_at + looks_after_key[i];
        if (value->since < look) {
            return usec_max(look, value->not_before);
        }
    }
    return NEVER;
}
