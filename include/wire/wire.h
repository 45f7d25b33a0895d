/*
 * One exchange at a time on a half-duplex line: how long to wait for its reply, and which of the
 * frames that arrive is that reply. It knows nothing of why a request is sent.
 *
 * No I/O and no clock: it is handed bytes and the time. One thread only.
 */
#ifndef SICP2MQTT_WIRE_WIRE_H
#define SICP2MQTT_WIRE_WIRE_H

#include "sicp/frame.h"
#include "sicp/model.h"

struct wire;

struct wire_settings {
    int baud;
    usec_t reply_timeout; /* counted from the end of the request on the wire */
    usec_t frame_gap;     /* quiet time before each request */
};

/* How long a silence is waited out. */
enum wire_wait_policy {
    WIRE_WAIT_BRIEFLY,   /* as long as replies are known to take */
    WIRE_WAIT_IF_SPARE,  /* the whole timeout, if little of the line has gone into waiting lately */
    WIRE_WAIT_IN_BUDGET, /* the whole timeout, unless waiting has used up its share of the line */
    WIRE_WAIT_FULLY,
    WIRE_WAIT_NONE, /* no reply will come: the exchange is over once the request is out */
};

/* How likely a reply is, which decides when it counts as overdue. */
enum wire_peer {
    WIRE_PEER_UNKNOWN, /* nobody is known at that ID */
    WIRE_PEER_SILENT,
    WIRE_PEER_HEALTHY,
};

struct wire_request {
    struct sicp_frame frame;
    enum wire_wait_policy wait_policy;
    enum wire_peer peer;
    /* What the frame is about; it must outlive the exchange. With NULL, any reply from that ID
     * with that command will do. */
    const struct sicp_property *property;
    void *sender; /* comes back with a late reply */
};

enum wire_outcome_kind {
    WIRE_ANSWERED,
    WIRE_REFUSED,
    WIRE_SILENT,
    WIRE_INTERRUPTED, /* it was cut short, which proves nothing about the display */
};

/* The end of an exchange. */
struct wire_outcome {
    enum wire_outcome_kind kind;
    struct sicp_frame reply; /* if answered or refused */
    bool garbled;            /* it was silent, but noise came instead */
    usec_t started;
    usec_t ended;
    usec_t pause; /* from the last byte that came in to the start of its request */
};

static inline bool wire_has_reply(const struct wire_outcome *outcome)
{
    return outcome->kind == WIRE_ANSWERED || outcome->kind == WIRE_REFUSED;
}

/* A frame that came in, and what it is. */
struct wire_arrival {
    enum {
        WIRE_ANSWER,    /* it ends the exchange in flight, with `outcome` */
        WIRE_LATE,      /* within the timeout, to `request`, whose exchange was ended sooner */
        WIRE_TOO_LATE,  /* after the timeout */
        WIRE_DUPLICATE, /* a second reply to the last request that was answered */
        WIRE_OTHER,     /* our own request, echoed by a converter, or one that nobody asked for */
    } kind;
    struct sicp_frame frame;
    struct wire_outcome outcome;
    struct wire_request request; /* without its property */
};

/* Release it with wire_free(). */
struct wire *wire_new(const struct wire_settings *settings);
void wire_free(struct wire *wire);

/* For the exchanges to come. The gap is left alone, as it may have been learnt. */
void wire_retime(struct wire *wire, int baud, usec_t reply_timeout);

/* ---- Sending ---- */

/* The earliest time for the next request, once the exchange in flight is over. */
usec_t wire_free_at(const struct wire *wire);

/* The quiet time before each request. */
usec_t wire_frame_gap(const struct wire *wire);
void wire_set_frame_gap(struct wire *wire, usec_t frame_gap);

/* An answer to the last write to this display may come until then, and could be taken for that of
 * the next request with its command. */
usec_t wire_writable_at(const struct wire *wire, int id);

/* The caller writes the request's frame now. No exchange may be in flight. */
void wire_start(struct wire *wire, const struct wire_request *request, usec_t now);

/* ---- The exchange in flight ---- */

/* When its reply should have come, and when it is to be given up. Both move while bytes arrive. */
usec_t wire_overdue_at(const struct wire *wire);
usec_t wire_timeout_at(const struct wire *wire);

/* Ends it without a reply, as WIRE_SILENT or WIRE_INTERRUPTED. */
struct wire_outcome wire_give_up(struct wire *wire, enum wire_outcome_kind kind, usec_t now);

/* Its property is about to end, so from now on it goes without one. */
void wire_drop_property(struct wire *wire);

/* The port is gone: drops it, and any frame that has begun. */
void wire_abort(struct wire *wire);

/* ---- Receiving ---- */

/* Returns true, and fills `arrival`, if `byte` completes a frame. */
bool wire_receive(struct wire *wire, uint8_t byte, usec_t now, struct wire_arrival *arrival);

/* How many more bytes the frame that is arriving needs, or 0 if none has begun. */
size_t wire_bytes_missing(const struct wire *wire);

/* Another display may take this ID: drops what was learnt of its speed. */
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
