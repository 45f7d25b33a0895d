/*
 * One simulated display: a request in, perhaps a reply out. No I/O and no clock.
 *
 * The manuals do not say what a display does in standby. This one answers reads there and refuses
 * settings, unless its faults say otherwise.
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
    usec_t ready_at;
    /* A request with this command gets `forced_data` back: ERROR, four bytes, or nothing. */
    char forced_command[SICP_COMMAND_SIZE + 1];
    char forced_data[sizeof "ERROR"];
};

/* Switched on, with plausible settings. */
struct sim_panel sim_panel_make(int id, const struct sicp_model *model);

int sim_panel_get(const struct sim_panel *panel, const struct sicp_property *property, usec_t now);

/* As by its remote control or its surroundings. */
void sim_panel_set(struct sim_panel *panel, const struct sicp_property *property, int value,
                   usec_t now);

/* Returns whether it replies. A request for another ID has no effect. */
bool sim_panel_handle(struct sim_panel *panel, const struct sicp_frame *request, usec_t now,
                      struct sicp_frame *reply);

#endif
