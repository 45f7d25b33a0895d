/*
 * A simulated chain of displays, with no I/O and no clock. Every byte takes its true time on the
 * line, and replies that overlap garble each other. The controller is whoever sends the requests.
 */
#ifndef SICP2MQTT_SIM_SIM_CHAIN_H
#define SICP2MQTT_SIM_SIM_CHAIN_H

#include "sim/panel.h"

#define SIM_MAX_PANELS 200
#define SIM_MAX_PENDING 4096

struct sim_chain {
    struct sim_panel panels[SIM_MAX_PANELS]; /* several may have one ID */
    size_t panel_count;
    struct sim_faults faults; /* of panels yet to be added */
    uint64_t random;          /* the seed, and then the state */

    /* Called for each frame on the line, with the time of its first bit. May be NULL. */
    void (*observe)(void *context, const struct sicp_frame *frame, usec_t start);
    void *context;

    usec_t frame_time;
    usec_t requests_end;
    usec_t replies_end;
    struct sicp_reader reader;
    struct sim_byte {
        usec_t at;
        uint8_t value;
    } pending[SIM_MAX_PENDING];
    size_t pending_count;
};

/* Release it with free(). */
struct sim_chain *sim_chain_new(int baud, uint64_t seed);

/* Adds displays by a list such as "1-4=dk-ts,5=sirius". */
bool sim_chain_add(struct sim_chain *sim, const char *list, const struct sicp_library *library,
                   struct error *error);

/* The first panel with this ID, or NULL. */
struct sim_panel *sim_chain_find(struct sim_chain *sim, int id);

/* Takes the bytes that the controller hands to its port at `now`. */
void sim_chain_receive(struct sim_chain *sim, const uint8_t *bytes, size_t count, usec_t now);

/* Sends bytes to the controller. Returns the time at which the last one arrives. */
usec_t sim_chain_send(struct sim_chain *sim, const uint8_t *bytes, size_t count, usec_t start);

/* When the next byte reaches the controller, or NEVER. */
usec_t sim_chain_deadline(const struct sim_chain *sim);

/* Removes the bytes that have reached the controller by `now`, and returns their number. */
size_t sim_chain_pop(struct sim_chain *sim, usec_t now, uint8_t *bytes, size_t size);

/* A repeatable random number below `limit`. */
unsigned sim_chain_random(struct sim_chain *sim, unsigned limit);

#endif
