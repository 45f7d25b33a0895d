/*
 * Which video walls are meant to be on, and whether their displays hold their places.
 *
 * A wall is *in use* from the command that switches it on, until it is switched off or has lost all
 * its displays to other commands. Nothing here writes to a display.
 */
#ifndef SICP2MQTT_SITE_DEVICES_WALL_H
#define SICP2MQTT_SITE_DEVICES_WALL_H

#include "site/site.h"

/* The values of `wall` in a wall's state. */
#define WALL_IN_USE "in_use"
#define WALL_PARTLY_TAKEN "partly_taken"
#define WALL_UNUSED "unused"

/* One display's place in one wall. */
struct tile {
    struct tile *next; /* of the same display */
    struct device *wall;
    struct device *display;
    size_t position; /* from 0 */
    enum {
        TILE_SET_BY_ITS_WALL, /* or by no command in this run */
        TILE_SET_BY_HAND,
        TILE_SET_BY_OTHER_WALL,
    } last_command;
};

typedef int value_getter(const struct chain *chain, int id, const struct sicp_property *property);

/* SICP_ON if the display holds this place, SICP_OFF if it is known not to, or SICP_UNKNOWN. */
int tile_state(const struct tile *tile, value_getter *get_value);

/*
 * False while the display's place is stale, or is about to be written. Otherwise lowers `*read_at`
 * to the time of the oldest reading of that place.
 */
bool wall_place_is_current(const struct device *display, usec_t *read_at);

/* The place that the display holds in a wall that is in use, or NULL. */
const struct tile *wall_place_held(const struct device *display);

/* Whether the display has left this place for a place in another wall that is in use. */
bool tile_is_taken(const struct tile *tile);

/* Whether the display is known to show only a part of the picture. */
bool wall_shows_a_part(const struct device *display);

/* Call these before and after a reload replaces the groups. */
void walls_unlink(struct site *site);
void walls_link(struct site *site);

/* A command has switched the wall on or off. */
void wall_on_switched(struct device *wall, bool on);

/* A command other than a wall's switch has set the display's place, or asked for the whole picture.
 */
void wall_on_display_placed(struct device *display, bool whole_picture);

/* Updates which walls are in use, and which displays have left one, by what the displays hold. */
void walls_update(struct site *site);

#endif
