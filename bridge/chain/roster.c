#include "roster.h"

#include "util/memory.h"

#include <stdlib.h>

struct roster {
    struct display_context context;
    struct display *displays[SICP_ID_MAX + 1];
};

struct roster *roster_new(const struct display_context *context)
{
    struct roster *roster = memory_new(sizeof *roster);
    roster->context = *context;
    return roster;
}

void roster_free(struct roster *roster, usec_t now)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        roster_remove(roster, id, now);
    }
    free(roster);
}

struct display *roster_find(const struct roster *roster, int id)
{
    return id > 0 ? roster->displays[id] : NULL;
}

struct display *roster_add(struct roster *roster, int id, const struct sicp_model *model,
                           usec_t now)
{
    struct display *display = display_new(&roster->context, id, model, now);
    roster->displays[id] = display;
    roster->context.happened(roster->context.listener, display, DISPLAY_CHANGED, now);
    return display;
}

void roster_remove(struct roster *roster, int id, usec_t now)
{
    if (roster->displays[id]) {
        display_free(roster->displays[id], now);
        roster->displays[id] = NULL;
    }
}

struct display *roster_after(const struct roster *roster, int id)
{
    while (++id <= SICP_ID_MAX) {
        if (roster->displays[id]) {
            return roster->displays[id];
        }
    }
    return NULL;
}
