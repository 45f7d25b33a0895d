/* Which displays were recently commanded or have changed, so that more may change there soon. */
#ifndef SICP2MQTT_CHAIN_POLL_ACTIVITY_H
#define SICP2MQTT_CHAIN_POLL_ACTIVITY_H

#include "display/freshness.h"
#include "sicp/frame.h"

/* So many displays can be commanded one by one, and each still be polled closely. */
#define ACTIVITY_MAX_COMMANDED 8

enum activity_level {
    ACTIVITY_NONE,
    ACTIVITY_CHANGED,   /* woke or changed, or was commanded together with many others */
    ACTIVITY_COMMANDED, /* one of the few displays that were commanded last */
};

/* Starts zeroed. */
struct activity {
    struct {
        usec_t until;
        usec_t key_sent_at;
    } displays[SICP_ID_MAX + 1];
    struct activity_command {
        int id;
        usec_t until;
    } latest[ACTIVITY_MAX_COMMANDED + 1]; /* the newest first, and each display once */
};

void activity_note_change(struct activity *activity, int id, usec_t now);
void activity_note_command(struct activity *activity, int id, usec_t now);

/* Notes a key or another action, which may change any value. It counts as a command too. */
void activity_note_key(struct activity *activity, int id, usec_t now);

enum activity_level activity_level(const struct activity *activity, int id, usec_t now);

/* When to read `value` to see the effect of the display's last key, or NEVER if that is done. */
usec_t activity_read_after_key_due(const struct activity *activity, int id,
                                   const struct freshness *value);

#endif
