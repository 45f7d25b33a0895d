/*
 * Examines one display frame by frame, and reports how it really behaves. This module has no I/O
 * and no clock: it runs from start to end on a port that the caller supplies, whose functions
 * block. It never learns the port's name, so no report can hold that name.
 */
#ifndef SICP2MQTT_EXAMINE_EXAMINE_H
#define SICP2MQTT_EXAMINE_EXAMINE_H

#include "sicp/frame.h"
#include "sicp/model.h"
#include "util/json.h"

struct examine_port {
    void *context;
    usec_t (*now)(void *context);
    /* Writes the frame once, and returns the time of that, or NEVER if the port is down. */
    usec_t (*send)(void *context, const struct sicp_frame *frame);
    /* Waits for any frame, and returns when it was complete, or NEVER if `until` comes first. */
    usec_t (*receive)(void *context, usec_t until, struct sicp_frame *frame);
    /* How many bytes have come in so far that are in no whole frame. */
    uint64_t (*noise)(void *context);
    /* How often the user has asked to stop. At 1 the power is still restored; at 2 it is not. */
    int (*interruptions)(void *context);
    /* `step` changes a dozen times in all, and `detail` often. The strings last for the call. */
    void (*progress)(void *context, const char *step, const char *detail);
};

struct examine_options {
    int id;
    const struct sicp_library *library; /* must outlive the examination */
    const struct sicp_model *model;     /* or NULL to identify it */
    bool over_tcp;
    int baud;
    usec_t reply_timeout; /* the least time for which a reply is awaited */
    usec_t frame_gap;     /* no shorter pause is tried */
    bool plain_reads;     /* leave out the reads whose data looks like a write */

    bool power_cycle;
    bool is_off;   /* the user's word, for a display that does not say */
    usec_t settle; /* how long the answers must stay the same to end a change of power */

    /* The bridge's defaults. The report never advises a shorter time than these. */
    int default_baud;
    usec_t default_reply_timeout;
    usec_t default_warm_up;
};

enum examine_outcome {
    EXAMINE_COMPLETE,
    EXAMINE_UNANSWERED,   /* nothing came from the display */
    EXAMINE_CUT_SHORT,    /* by the user or the port; the power is as it was */
    EXAMINE_NOT_RESTORED, /* the power may not be as it was */
};

struct examination;

/* Whether the model has a read by which to find a display. */
bool examine_is_possible(const struct sicp_model *model);

/* Release the result with free(). */
struct examination *examine(const struct examine_options *options, const struct examine_port *port);

enum examine_outcome examine_outcome(const struct examination *examination);

/* The report, as Markdown that reads well in a terminal too. Release it with free(). */
char *examine_text(const struct examination *examination);

/* The report as JSON. The caller deletes the result. */
cJSON *examine_json(const struct examination *examination);

#endif
