/* Which request a reply belongs to. A `struct matching` starts zeroed. */
#ifndef SICP2MQTT_WIRE_MATCHING_H
#define SICP2MQTT_WIRE_MATCHING_H

#include "wire/wire.h"

/* A request whose reply may still turn up. */
struct unanswered {
    struct wire_request request;
    usec_t started;
    bool open;
};

struct matching {
    /* Even the briefest silences take over a second to fill this ring, which is beyond any timeout
     * that makes sense at 9600 baud. */
    struct unanswered unanswered[32];
    size_t next;
};

void matching_remember(struct matching *matching, const struct wire_request *request,
                       usec_t started);

/* Whether `reply` answers `request`, which is in flight. */
bool matching_answers(const struct matching *matching, const struct wire_request *request,
                      const struct sicp_frame *reply, usec_t now);

/* Removes the newest remembered request that `reply` could answer. False if there is none. */
bool matching_pop(struct matching *matching, const struct sicp_frame *reply, usec_t now,
                  struct unanswered *late);

#endif
