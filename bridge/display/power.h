/*
 * What each observation means for a display's power: it becomes events for power_states.c, and some
 * of it is remembered. Start with power_make().
 */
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
    usec_t heading_until[2]; /* by SICP_OFF and SICP_ON */
    enum display_habit habit;
    /* How its life sign last fared: the only hint at power on a model that cannot read that. */
    enum {
        LIFE_UNSEEN,
        LIFE_AWAKE,
        LIFE_DORMANT,
    } life;
};

struct power power_make(const struct values *values, const struct presence *presence,
                        const usec_t *warm_up);

/* These are as display.h describes them. */
int power_value(const struct power *power);
enum display_phase power_phase(const struct power *power);
enum display_readiness power_readiness(const struct power *power);
bool power_may_be_heading(const struct power *power, int value, usec_t now);
void power_sent(struct power *power, int value, usec_t now);
void power_told(struct power *power, int value, bool can_be_read, usec_t now);
void power_broadcast(struct power *power, int value, usec_t now);
void power_called_on(struct power *power, usec_t now);
void power_read(struct power *power, int value, usec_t now);
void power_overrule(struct power *power, int value, usec_t now);
void power_recall(struct power *power, int value, usec_t now);
void power_settle(struct power *power, usec_t now);

/* Whether a silence or a refusal is to be expected now, and so says nothing about the display. */
bool power_excuses_failure(const struct power *power);

/* For an event that needs no more thought. */
void power_apply(struct power *power, enum power_event event, usec_t now);

/* A reply has come; `was_offline` before it. */
void power_heard(struct power *power, bool was_offline, usec_t now);
void power_lost(struct power *power, usec_t now);

/* For a model that cannot read power. True if the display seems to be waking. */
bool power_take_life_sign(struct power *power, bool answered, usec_t now);

#endif
