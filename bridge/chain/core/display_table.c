#include "display_table.h"

#include "util/memory.h"

#include <stdlib.h>

struct display_table {
    struct display_context context;
    struct display *displays[SICP_ID_MAX + 1];
};

struct display_table *display_table_new(const struct display_context *context)
{
    struct display_table *table = memory_new(sizeof *table);
    table->context = *context;
    return table;
}

void display_table_free(struct display_table *table, usec_t now)
{
    for (int id = 1; id <= SICP_ID_MAX; id++) {
        display_table_remove(table, id, now);
    }
    free(table);
}

void display_table_set_warm_up(struct display_table *table, usec_t warm_up)
{
    table->context.warm_up = warm_up;
}

struct display *display_table_find(const struct display_table *table, int id)
{
    return id > 0 ? table->displays[id] : NULL;
}

struct display *display_table_add(struct display_table *table, int id,
                                  const struct sicp_model *model, usec_t now)
{
    struct display *display = display_new(&table->context, id, model, now);
    table->displays[id] = display;
    table->context.on_event(table->context.listener, display, DISPLAY_CHANGED, now);
    return display;
}

void display_table_remove(struct display_table *table, int id, usec_t now)
{
    if (table->displays[id]) {
        display_free(table->displays[id], now);
        table->displays[id] = NULL;
    }
}

struct display *display_table_after(const struct display_table *table, int id)
{
    while (++id <= SICP_ID_MAX) {
        if (table->displays[id]) {
            return table->displays[id];
        }
    }
    return NULL;
}
