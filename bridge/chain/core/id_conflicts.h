/* Which Set IDs two displays seem to share. Their replies either overlap, and make noise, or come
 * one after the other. Two displays that send the same bits at the same moment cannot be
 * noticed. */
#ifndef SICP2MQTT_CHAIN_CORE_ID_CONFLICTS_H
#define SICP2MQTT_CHAIN_CORE_ID_CONFLICTS_H

#include "sicp/frame.h"

/* Starts zeroed. Every ID below is from 1 to SICP_ID_MAX. */
struct id_conflicts {
    struct id_conflict {
        int garbles;               /* since the last clean reply */
        struct sicp_frame request; /* that drew the last garble */
        int duplicate_score;       /* rises with each second reply, and falls with each first */
    } ids[SICP_ID_MAX + 1];
};

void id_conflicts_note_reply(struct id_conflicts *conflicts, int id);
void id_conflicts_note_second_reply(struct id_conflicts *conflicts, int id);

/* These two are only for a request that was given its whole timeout, which slow displays need. */
void id_conflicts_note_garble(struct id_conflicts *conflicts, const struct sicp_frame *request);
void id_conflicts_note_silence(struct id_conflicts *conflicts, const struct sicp_frame *request);

void id_conflicts_forget(struct id_conflicts *conflicts, int id);
bool id_conflicts_has(const struct id_conflicts *conflicts, int id);

#endif
