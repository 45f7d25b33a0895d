/*
 * One exchange at a time on a half-duplex line: how long to wait for the reply, and which of the
 * frames that arrive is that reply. The wire knows nothing of why a request is sent.
 *
 * The wire does no I/O and has no clock: it is handed bytes and the time. Use it from one thread.
 */
#ifndef SICP2MQTT_WIRE_WIRE_H
#define SICP2MQTT_WIRE_WIRE_H

#include "sicp/frame.h"
#include "sicp/model.h"

struct wire;

struct wire_settings {
    int baud;
    usec_t reply_timeout; /* counted from the last bit of the request */
    usec_t frame_gap;     /* quiet time before each request */
};

/* How long to wait for a reply. The budget is a tenth of the line's time: see timing.c. */
enum wire_wait_policy {
    WIRE_WAIT_BRIEFLY,   /* as long as replies are known to take */
    WIRE_WAIT_IF_SPARE,  /* the whole timeout, if over half of the budget is left */
    WIRE_WAIT_IN_BUDGET, /* the whole timeout, unless the budget is used up */
    WIRE_WAIT_FULLY,
    WIRE_WAIT_NONE, /* no reply will come: the exchange is over once the request is out */
};

/* What is known of the addressee, which decides when its reply counts as overdue. */
enum wire_peer {
    WIRE_PEER_UNKNOWN, /* no display is known at that ID */
    WIRE_PEER_SILENT,
    WIRE_PEER_HEALTHY,
};

struct wire_request {
    struct sicp_frame frame;
    enum wire_wait_policy wait_policy;
    enum wire_peer peer;
    /* The property that the frame reads or writes, which must outlive the exchange. With NULL, any
     * reply from that ID with that command will do. */
    const struct sicp_property *property;
    void *sender; /* comes back with a late reply */
};

enum wire_outcome_kind {
    WIRE_ANSWERED,
    WIRE_REFUSED,
    WIRE_SILENT,
    WIRE_INTERRUPTED, /* cut short, which proves nothing about the display */
};

/* The end of an exchange. */
struct wire_outcome {
    enum wire_outcome_kind kind;
    struct sicp_frame reply; /* if answered or refused */
    bool garbled;            /* noise came instead of a reply */
    usec_t started;
    usec_t ended;
    usec_t pause; /* from the last byte that came in to the start of the request */
};

static inline bool wire_has_reply(const struct wire_outcome *outcome)
{
    return outcome->kind == WIRE_ANSWERED || outcome->kind == WIRE_REFUSED;
}

/* A frame that came in, and what it is. */
struct wire_arrival {
    enum {
        WIRE_ANSWER,    /* ends the exchange in flight, with `outcome` */
        WIRE_LATE,      /* within the timeout, to `request`, whose exchange was ended sooner */
        WIRE_TOO_LATE,  /* after the timeout */
        WIRE_DUPLICATE, /* a second reply to the last request that was answered */
        WIRE_OTHER,     /* our own request, echoed by a converter, or one that nobody asked for */
    } kind;
    struct sicp_frame frame;
    struct wire_outcome outcome;
    struct wire_request request; /* without its property */
};

/* Release the wire with wire_free(). */
struct wire *wire_new(const struct wire_settings *settings);
void wire_free(struct wire *wire);

/* Changes the timing of later exchanges. The frame gap is left alone, as it may be a learnt one. */
void wire_retime(struct wire *wire, int baud, usec_t reply_timeout);

/* ---- Sending ---- */

/* The earliest time for the next request, once the exchange in flight is over. */
usec_t wire_free_at(const struct wire *wire);

/* The quiet time before each request. */
usec_t wire_frame_gap(const struct wire *wire);
void wire_set_frame_gap(struct wire *wire, usec_t frame_gap);

/* The earliest time for the next write to this display. Until then, a late answer to its last write
 * could be mistaken for the answer to a new request with the same command. */
usec_t wire_writable_at(const struct wire *wire, int id);

/* The caller writes the request's frame now. No exchange may be in flight. */
void wire_start(struct wire *wire, const struct wire_request *request, usec_t now);

/* ---- The exchange in flight ---- */

/* When the reply should have come, and when it is given up. Both times move while bytes arrive. */
usec_t wire_overdue_at(const struct wire *wire);
usec_t wire_timeout_at(const struct wire *wire);

/* Ends the exchange without a reply, as WIRE_SILENT or WIRE_INTERRUPTED. */
struct wire_outcome wire_give_up(struct wire *wire, enum wire_outcome_kind kind, usec_t now);

/* Makes the exchange forget its property, which is about to be freed. */
void wire_drop_property(struct wire *wire);

/* The port is gone: drops the exchange, and any frame that has begun. */
void wire_abort(struct wire *wire);

/* ---- Receiving ---- */

/* Returns true, and fills `arrival`, if `byte` completes a frame. */
bool wire_receive(struct wire *wire, uint8_t byte, usec_t now, struct wire_arrival *arrival);

/* How many more bytes the frame that is arriving needs, or 0 if none has begun. */
size_t wire_bytes_missing(const struct wire *wire);

/* Forgets how fast this ID answers, because another display may take the ID. */
void wire_forget_display(struct wire *wire, int id);

/* ---- Counters, since the wire was made ---- */

struct wire_stats {
    uint64_t exchanges;
    uint64_t replies;
    uint64_t strays; /* well-formed replies that answered nothing, or came late */
    uint64_t noise;  /* bytes that belonged to no frame */
    usec_t reply_time;
    usec_t line_time;
};
struct wire_stats wire_stats(const struct wire *wire);

#endif
