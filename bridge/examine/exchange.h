/* Sends one request at a time, waits for its reply, and counts all that comes in. */
#ifndef SICP2MQTT_EXAMINE_EXCHANGE_H
#define SICP2MQTT_EXAMINE_EXCHANGE_H

#include "examine/examine.h"
#include "exchange_record.h"

/* Long enough for most displays that need a pause at all. */
#define CAREFUL_PAUSE MILLISECONDS(100)

struct traffic {
    unsigned requests;
    unsigned echoes;
    uint64_t noise;
    unsigned strays; /* replies that answered nothing */
    struct sicp_frame first_stray;
    unsigned replies;
    usec_t slowest;
    usec_t times[2048]; /* of the first replies, in rising order */
    size_t time_count;
};

struct exchanger {
    const struct examine_options *options;
    const struct examine_port *port;
    struct traffic *traffic;
    usec_t pause; /* after a reply, before the next request */
    usec_t last_frame_at;
    struct exchange_record latest[8]; /* a ring, to recognize late replies by */
    size_t latest_count;
    bool loses_frames; /* if so, a silent request is repeated more often */
    bool port_lost;
};

enum wait_policy {
    WAIT_USUAL, /* the reply timeout, or twice the slowest reply so far */
    WAIT_LONG,  /* for a request whose reply time is not known yet */
};

/* Sends the request once, `pause` after the last frame that came in. */
struct exchange_answer exchange_once(struct exchanger *exchanger, const struct sicp_frame *request,
                                     usec_t pause, enum wait_policy policy);

/* Repeats the request until it has a reply, or so often that the silence is no lost frame. `policy`
 * applies to the first try. */
void exchange_until_reply(struct exchanger *exchanger, struct exchange_record *record,
                          enum wait_policy policy);

void exchange_wait(struct exchanger *exchanger, usec_t until);
usec_t exchange_now(const struct exchanger *exchanger);

/* Stopping: only the power is still to be restored. Abandoned: the user has given that up too. */
bool exchange_is_stopping(const struct exchanger *exchanger);
bool exchange_is_abandoned(const struct exchanger *exchanger);

void exchange_progress(const struct exchanger *exchanger, const char *step, const char *format, ...)
    PRINTF_LIKE(3);

#endif
