/*
 * Which Set IDs two displays seem to share. Their replies either overlap, and make noise, or come
 * one after the other. Two that send the same bits at the same moment cannot be noticed.
 */
#ifndef SICP2MQTT_CHAIN_CORE_ID_CONFLICTS_H
#define SICP2MQTT_CHAIN_CORE_ID_CONFLICTS_H

#include "sicp/frame.h"

/* Starts zeroed. Every ID below is from 1 to SICP_ID_MAX. */
struct clashes {
    struct clash {
        int garbles;               /* since its last reply */
        struct sicp_frame request; /* that drew the last of them */
        int doubling;              /* rises with each second reply, and falls with each first */
    } ids[SICP_ID_MAX + 1];
};

void clashes_note_reply(struct clashes *clashes, int id);
void clashes_note_second_reply(struct clashes *clashes, int id);

/* These two are for a request that was given its whole timeout: a slow pair needs that. */
void clashes_note_garble(struct clashes *clashes, const struct sicp_frame *request);
void clashes_note_silence(struct clashes *clashes, const struct sicp_frame *request);

void clashes_forget(struct clashes *clashes, int id);
bool clashes_has(const struct clashes *clashes, int id);

#endif
