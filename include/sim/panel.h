/*
 * A panel is one simulated display: it takes a request, and may give a reply. It has no I/O and no
 * clock. The manuals do not say what a display does in standby. A panel answers reads there and
 * refuses settings, unless its faults say otherwise.
 */
#ifndef SICP2MQTT_SIM_PANEL_H
#define SICP2MQTT_SIM_PANEL_H

#include "sicp/frame.h"
#include "sicp/model.h"
#include "sim/faults.h"

struct sim_panel {
    int id;
    const struct sicp_model *model;
    struct sim_faults faults;
    bool unplugged;
    int values[SICP_MAX_PROPERTIES]; /* a clock's is what it showed at time zero */
    usec_t settled_at;               /* the end of its warm-up or cool-down */
    bool ignored_an_on;              /* since its power last changed */
    unsigned actions;                /* how many key presses and the like it has carried out */
    /* A request with this command gets `forced_data` back: ERROR, four bytes, or nothing. */
    char forced_command[SICP_COMMAND_SIZE + 1];
    char forced_data[sizeof "ERROR"];
};

/* Returns a panel that is switched on, with plausible settings. */
struct sim_panel sim_panel_make(int id, const struct sicp_model *model);

/* The value that the panel holds, which is not always what it reports. */
int sim_panel_get(const struct sim_panel *panel, const struct sicp_property *property, usec_t now);

/* Changes a value as the remote control or the surroundings would. */
void sim_panel_set(struct sim_panel *panel, const struct sicp_property *property, int value,
                   usec_t now);

/* Cuts the mains for a moment: the panel's clock restarts, and if it was on, it boots again. */
void sim_panel_cut(struct sim_panel *panel, usec_t now);

/* Puts a new panel in this one's place. It has factory settings and the same faults, is plugged in,
 * and boots. */
void sim_panel_swap(struct sim_panel *panel, int id, const struct sicp_model *model, usec_t now);

/* Returns whether the panel replies. A request for another ID has no effect. */
bool sim_panel_handle(struct sim_panel *panel, const struct sicp_frame *request, usec_t now,
                      struct sicp_frame *reply);

#endif
