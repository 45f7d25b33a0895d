/* Video walls: the writes that make one display a tile, or a whole screen again. */
#ifndef SICP2MQTT_SICP_WALL_H
#define SICP2MQTT_SICP_WALL_H

#include "sicp/model.h"

#define SICP_MAX_WALL_STEPS 6
#define SICP_WALL_SWITCH "video_wall"

struct sicp_wall {
    int columns; /* zero if there is no wall */
    int rows;
    int bezel_horizontal; /* or SICP_UNKNOWN, to leave it alone */
    int bezel_vertical;
};

struct sicp_wall_plan {
    struct sicp_wall_step {
        const struct sicp_property *property;
        int value;
    } steps[SICP_MAX_WALL_STEPS];
    size_t count;
};

/* `tile` counts from 0, row by row. Fails if the model lacks a setting or its range. */
bool sicp_wall_plan(const struct sicp_model *model, const struct sicp_wall *wall, size_t tile,
                    bool on, struct sicp_wall_plan *plan, struct error *error);

/* Whether the property decides which part of the picture a display shows. The bezels do not. */
bool sicp_wall_is_place(const struct sicp_property *property);

#endif
