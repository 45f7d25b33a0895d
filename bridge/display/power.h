/* Turns each observation of a display's power into events for power_states.c, and remembers what
 * the states do not. Start with power_make(). */
#ifndef SICP2MQTT_DISPLAY_POWER_H
#define SICP2MQTT_DISPLAY_POWER_H

#include "power_states.h"
#include "presence.h"
#include "values.h"

struct power {
    const struct values *values; /* of the same display, for its model */
    const struct presence *presence;
    const usec_t *warm_up;

    struct power_state state;
    usec_t pending_until[2]; /* by SICP_OFF and SICP_ON */
    usec_t may_boot_until;   /* an ON may have started a boot that lasts until then */
    usec_t may_stop_until;   /* silence that begins before then may come of the last OFF */
    usec_t off_since;        /* when the state last became OFF with silences that count */
    enum display_off_behaviour off_behaviour;
    /* How the last liveness read went: the only hint at power on a model that cannot read power. */
    enum {
        LIVENESS_UNKNOWN,
        LIVENESS_ANSWERING,
        LIVENESS_FAILING,
    } liveness;
};

struct power power_make(const struct values *values, const struct presence *presence,
                        const usec_t *warm_up);

/* Each of these does for the power what its counterpart in display.h describes. */
int power_value(const struct power *power);
enum display_phase power_phase(const struct power *power);
enum display_readiness power_readiness(const struct power *power);
bool power_is_pending(const struct power *power, int value, usec_t now);
bool power_may_explain_silence(const struct power *power, usec_t now);
void power_note_sent(struct power *power, int value, usec_t now);
void power_note_acknowledged(struct power *power, int value, bool can_be_read, usec_t now);
void power_note_broadcast(struct power *power, int value, usec_t now);
void power_note_unacknowledged_on(struct power *power, usec_t now);
void power_note_read(struct power *power, int value, usec_t now);
void power_overrule(struct power *power, int value, usec_t now);

/* With `refuses`, the display has refused its last liveness read. */
void power_restore(struct power *power, int value, bool refuses, usec_t now);

/* Whether a silence or a refusal is to be expected now, and so says nothing about the display. */
bool power_excuses_failure(const struct power *power);

/* Applies an event as it is. */
void power_apply(struct power *power, enum power_event event, usec_t now);

/* A reply has come. `was_offline` is the presence before that reply. */
void power_note_reply(struct power *power, bool was_offline, usec_t now);
void power_note_offline(struct power *power, usec_t now);

/* Call this before power_note_read(). Returns true if the display seems to be waking. */
bool power_note_liveness_answer(struct power *power, usec_t now);

/* The display keeps refusing its liveness read. Unless that `is_telling`, its power stands. */
void power_note_liveness_refused(struct power *power, bool is_telling, usec_t now);

#endif
