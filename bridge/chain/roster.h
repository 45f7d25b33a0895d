/* The displays of a chain, by Set ID. It owns them. */
#ifndef SICP2MQTT_CHAIN_ROSTER_H
#define SICP2MQTT_CHAIN_ROSTER_H

#include "display/display.h"

struct roster;

/* Copies `context`. Freeing it frees the displays that are left. */
struct roster *roster_new(const struct display_context *context);
void roster_free(struct roster *roster, usec_t now);

/* NULL if there is no such display. Takes any ID that a frame can have. */
struct display *roster_find(const struct roster *roster, int id);

/* The ID must be free. With `model` NULL, the display is to be identified. */
struct display *roster_add(struct roster *roster, int id, const struct sicp_model *model,
                           usec_t now);
void roster_remove(struct roster *roster, int id, usec_t now);

/* The display with the next higher ID, or NULL. */
struct display *roster_after(const struct roster *roster, int id);

#define FOR_EACH_DISPLAY(name, roster)                                                             \
    for (struct display * (name) = roster_after(roster, 0); (name);                                \
         (name) = roster_after(roster, display_id(name)))

#endif
