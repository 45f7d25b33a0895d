/* At which displays somebody seems to be, so that more may change there soon. */
#ifndef SICP2MQTT_CHAIN_POLL_ACTIVITY_H
#define SICP2MQTT_CHAIN_POLL_ACTIVITY_H

#include "display/freshness.h"
#include "sicp/frame.h"

/* So many can be commanded one by one, and each be followed closely. */
#define ATTENTION_FEW 8

enum attention_level {
    ATTENTION_NONE,
    ATTENTION_STIRRED,   /* it has woken or changed, or was commanded as one of a crowd */
    ATTENTION_COMMANDED, /* it is one of the few that were commanded last */
};

/* Starts zeroed. */
struct attention {
    struct {
        usec_t until;
        usec_t keyed_at;
    } displays[SICP_ID_MAX + 1];
    struct attention_command {
        int id;
        usec_t until;
    } latest[ATTENTION_FEW + 1]; /* the newest first, and each display once */
};

void attention_note_stir(struct attention *attention, int id, usec_t now);
void attention_note_command(struct attention *attention, int id, usec_t now);

/* A key or another action, which may change anything. It is a command too. */
void attention_note_key(struct attention *attention, int id, usec_t now);

enum attention_level attention_level(const struct attention *attention, int id, usec_t now);

/* When to read a value of that display for what its last key did, or NEVER if that is done. */
usec_t attention_look_due(const struct attention *attention, int id, const struct freshness *value);

#endif
