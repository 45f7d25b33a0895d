/* The displays of a chain, by Set ID. It owns them. */
#ifndef SICP2MQTT_CHAIN_CORE_DISPLAY_TABLE_H
#define SICP2MQTT_CHAIN_CORE_DISPLAY_TABLE_H

#include "display/display.h"

struct lineup;

/* Copies `context`. Freeing it frees the displays that are left. */
struct lineup *lineup_new(const struct display_context *context);
void lineup_free(struct lineup *lineup, usec_t now);

/* For the changes of power that begin from now on. */
void lineup_set_warm_up(struct lineup *lineup, usec_t warm_up);

/* NULL if there is no such display. Takes any ID that a frame can have. */
struct display *lineup_find(const struct lineup *lineup, int id);

/* The ID must be free. With `model` NULL, the display is to be identified. */
struct display *lineup_add(struct lineup *lineup, int id, const struct sicp_model *model,
                           usec_t now);
void lineup_remove(struct lineup *lineup, int id, usec_t now);

/* The display with the next higher ID, or NULL. */
struct display *lineup_after(const struct lineup *lineup, int id);

#define FOR_EACH_DISPLAY(name, lineup)                                                             \
    for (struct display * (name) = lineup_after(lineup, 0); (name);                                \
         (name) = lineup_after(lineup, display_id(name)))

#endif
