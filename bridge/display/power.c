#include "power.h"

struct power power_make(const struct values *values, const struct presence *presence,
                        const usec_t *warm_up)
{
    return (struct power){
        .values = values, .presence = presence, .warm_up = warm_up, .state = power_state_make()};
}

void power_apply(struct power *power, enum power_event event, usec_t now)
{
    power_state_apply(&power->state, event, now, *power->warm_up);
}

static enum power_event saying(int value)
{
    if (value == SICP_UNKNOWN) {
        return SAYS_NEITHER;
    }
    return value == SICP_ON ? SAYS_ON : SAYS_OFF;
}

/* ---- What is known ---- */

int power_value(const struct power *power)
{
    return power_state_traits(&power->state)->value;
}

enum display_phase power_phase(const struct power *power)
{
    const struct power_traits *traits = power_state_traits(&power->state);
    bool gone = power->presence->state == DISPLAY_OFFLINE && traits->silence == SILENCE_COUNTS;
    return gone ? DISPLAY_PHASE_UNREACHABLE : traits->phase;
}

bool power_may_be_heading(const struct power *power, int value, usec_t now)
{
    return now < power->heading_until[value];
}

enum display_readiness power_readiness(const struct power *power)
{
    enum display_readiness readiness = power_state_traits(&power->state)->readiness;
    bool unasked = readiness == DISPLAY_RUNNING && power_value(power) == SICP_UNKNOWN &&
                   sicp_model_reads_power(power->values->model);
    bool may_be_stopping = readiness != DISPLAY_STARTING &&
                           power_may_be_heading(power, SICP_OFF, power->presence->heard_at);
    return unasked || may_be_stopping ? DISPLAY_STANDBY : readiness;
}

bool power_excuses_failure(const struct power *power)
{
    return power_state_traits(&power->state)->silence == SILENCE_EXCUSED;
}

/* ---- Writes ---- */

void power_sent(struct power *power, int value, usec_t now)
{
    power->heading_until[value] = now + *power->warm_up;
}

/* An ON that it showed after an OFF went out may be from before that. So a new ON is a start. */
static void doubt_on(struct power *power, usec_t now)
{
    if (power_value(power) == SICP_ON && power_readiness(power) == DISPLAY_STANDBY) {
        power_apply(power, DISPROVED, now);
    }
}

static void told_on(struct power *power, bool can_be_read, usec_t now)
{
    doubt_on(power, now);
    power->heading_until[SICP_OFF] = 0;
    power_apply(power, TOLD_ON, now);
    if (!can_be_read) {
        power_apply(power, TOLD_ON_AGAIN, now);
    }
    if (!power->values->life_sign) {
        power_apply(power, SAYS_ON, now); /* nothing can be asked, so its word must do */
    }
}

static void told_off(struct power *power, bool can_be_read, usec_t now)
{
    if (!power->habit && presence_is_answering(power->presence)) {
        power->habit = DISPLAY_ACKNOWLEDGES_OFF;
    }
    power_apply(power, TOLD_OFF, now);
    if (!can_be_read) {
        power_apply(power, SAYS_OFF, now);
    }
}

void power_told(struct power *power, int value, bool can_be_read, usec_t now)
{
    power->life = power->life == LIFE_DORMANT ? LIFE_UNSEEN : power->life;
    (value == SICP_ON ? told_on : told_off)(power, can_be_read, now);
}

void power_called_on(struct power *power, usec_t now)
{
    if (power_phase(power) == DISPLAY_PHASE_UNREACHABLE) {
        power_apply(power, DISPROVED, now); /* it is more likely still gone than starting */
    }
    doubt_on(power, now);
    power_apply(power, CALLED_ON, now);
}

void power_broadcast(struct power *power, int value, usec_t now)
{
    if (presence_is_answering(power->presence)) {
        doubt_on(power, now);
        power_apply(power, value == SICP_ON ? TOLD_ON : CALLED_OFF, now);
    } else if (value == SICP_ON) {
        power_called_on(power, now);
    }
}

void power_overrule(struct power *power, int value, usec_t now)
{
    if (value != power_value(power)) {
        power_apply(power, DISPROVED, now);
    }
    power_apply(power, saying(value), now);
}

/* ---- Replies, silence and time ---- */

void power_read(struct power *power, int value, usec_t now)
{
    if (value == SICP_ON && power_may_be_heading(power, SICP_ON, now)) {
        power_apply(power, RETURNS, now); /* an ON that was given up may have woken it */
    }
    if (value != SICP_UNKNOWN) {
        power->heading_until[value] = 0;
    }
    power_apply(power, saying(value), now);
}

bool power_take_life_sign(struct power *power, bool answered, usec_t now)
{
    bool stirs = answered && power->life == LIFE_DORMANT;
    if (answered && power_value(power) == SICP_ON) {
        power->heading_until[SICP_ON] = 0;
    }
    if (stirs) {
        power_apply(power, STIRS, now);
    }
    if (answered || power->life == LIFE_AWAKE) {
        power_apply(power, answered ? ALIVE : DOZES, now);
    }
    power->life = answered ? LIFE_AWAKE : LIFE_DORMANT;
    return stirs;
}

void power_heard(struct power *power, bool was_offline, usec_t now)
{
    bool long_off = power_value(power) == SICP_OFF &&
                    power_state_traits(&power->state)->silence == SILENCE_COUNTS;
    /* A model without any read is offline only because it has not been spoken to. */
    if (was_offline && power->values->life_sign) {
        power_apply(power, RETURNS, now);
    } else if (long_off) {
        power->habit = DISPLAY_ANSWERS_IN_STANDBY;
    }
}

void power_lost(struct power *power, usec_t now)
{
    power->life = LIFE_DORMANT;
    power_apply(power, LOST, now);
    if (power_phase(power) == DISPLAY_PHASE_UNREACHABLE) {
        power->habit = DISPLAY_HABIT_UNKNOWN; /* another display, or other settings, may return */
    }
}

void power_settle(struct power *power, usec_t now)
{
    if (!sicp_model_reads_power(power->values->model) && presence_is_answering(power->presence) &&
        power_value(power) == SICP_ON) {
        /* Even its refusals are all the confirmation that there can be. */
        power_apply(power, ALIVE, now);
    }
    power_apply(power, TIME_UP, now);
}

void power_recall(struct power *power, int value, usec_t now)
{
    const struct presence *presence = power->presence;
    bool lost = presence->state == DISPLAY_OFFLINE && presence->misses > 0;
    /* Only OFF outlasts silence, just as it does while the bridge runs. */
    if (value == SICP_OFF && presence->state != DISPLAY_ONLINE) {
        power_apply(power, TOLD_OFF, now);
        power_apply(power, TIME_UP, now);
    } else if (!sicp_model_reads_power(power->values->model) && !lost) {
        power_apply(power, saying(value), now);
    }
}
