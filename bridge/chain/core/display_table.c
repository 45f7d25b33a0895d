#include "display_table.h"

#include "util/memory.h"

#include <stdlib.h>

struct lineup {
    struct display_context context;
    struct display *displays[SICP_ID_MAX + 1];
};

struct lineup *lineup_new(const struct display_context *context)
{
    struct lineup *lineup = memory_new(sizeof *lineup);
    lineup->context = *context;
    return lineup;
}

void lineup_free(struct lineup *lineup, usec_t now)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        lineup_remove(lineup, id, now);
    }
    free(lineup);
}

void lineup_set_warm_up(struct lineup *lineup, usec_t warm_up)
{
    lineup->context.warm_up = warm_up;
}

struct display *lineup_find(const struct lineup *lineup, int id)
{
    return id > 0 ? lineup->displays[id] : NULL;
}

struct display *lineup_add(struct lineup *lineup, int id, const struct sicp_model *model,
                           usec_t now)
{
    struct display *display = display_new(&lineup->context, id, model, now);
    lineup->displays[id] = display;
    lineup->context.happened(lineup->context.listener, display, DISPLAY_CHANGED, now);
    return display;
}

void lineup_remove(struct lineup *lineup, int id, usec_t now)
{
    if (lineup->displays[id]) {
        display_free(lineup->displays[id], now);
        lineup->displays[id] = NULL;
    }
}

struct display *lineup_after(const struct lineup *lineup, int id)
{
    while (++id <= SICP_ID_MAX) {
        if (lineup->displays[id]) {
            return lineup->displays[id];
        }
    }
    return NULL;
}
