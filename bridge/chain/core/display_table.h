/* The displays of a chain, by Set ID. The table owns them. */
#ifndef SICP2MQTT_CHAIN_CORE_DISPLAY_TABLE_H
#define SICP2MQTT_CHAIN_CORE_DISPLAY_TABLE_H

#include "display/display.h"

struct display_table;

/* Copies `context`. Freeing the table frees the displays that are left. */
struct display_table *display_table_new(const struct display_context *context);
void display_table_free(struct display_table *table, usec_t now);

/* Applies to the changes of power that begin from now on. */
void display_table_set_warm_up(struct display_table *table, usec_t warm_up);

/* NULL if there is no such display. Takes any ID that a frame can have. */
struct display *display_table_find(const struct display_table *table, int id);

/* The ID must be free. With `model` NULL, the display is to be identified. */
struct display *display_table_add(struct display_table *table, int id,
                                  const struct sicp_model *model, usec_t now);
void display_table_remove(struct display_table *table, int id, usec_t now);

/* The display with the next higher ID, or NULL. */
struct display *display_table_after(const struct display_table *table, int id);

#define FOR_EACH_DISPLAY(name, table)                                                              \
    for (struct display * (name) = display_table_after(table, 0); (name);                          \
         (name) = display_table_after(table, display_id(name)))

#endif
