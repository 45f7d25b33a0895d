#include "power.h"

struct power power_make(const struct values *values, const struct presence *presence,
                        const usec_t *warm_up)
{
    return (struct power){
        .values = values, .presence = presence, .warm_up = warm_up, .state = power_state_make()};
}

static bool is_settled_off(const struct power *power)
{
    const struct power_traits *traits = power_state_traits(&power->state);
    return traits->value == SICP_OFF && traits->silence == SILENCE_COUNTS;
}

void power_apply(struct power *power, enum power_event event, usec_t now)
{
    power->off_since = is_settled_off(power) ? power->off_since : now;
    power_state_apply(&power->state, event, now, *power->warm_up);
}

static enum power_event event_for_read(int value)
{
    if (value == SICP_UNKNOWN) {
        return READ_UNKNOWN;
    }
    return value == SICP_ON ? READ_ON : READ_OFF;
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

bool power_is_pending(const struct power *power, int value, usec_t now)
{
    return now < power->pending_until[value];
}

enum display_readiness power_readiness(const struct power *power)
{
    enum display_readiness readiness = power_state_traits(&power->state)->readiness;
    bool not_read = readiness == DISPLAY_RUNNING && power_value(power) == SICP_UNKNOWN &&
                    sicp_model_reads_power(power->values->model);
    bool may_be_stopping = readiness != DISPLAY_STARTING &&
                           power_is_pending(power, SICP_OFF, power->presence->replied_at);
    return not_read || may_be_stopping ? DISPLAY_STANDBY : readiness;
}

bool power_excuses_failure(const struct power *power)
{
    return power_state_traits(&power->state)->silence == SILENCE_EXCUSED;
}

/* ---- Writes ---- */

static bool may_be_off(const struct power *power)
{
    return power->presence->replied_at < power->may_stop_until;
}

bool power_may_explain_silence(const struct power *power, usec_t now)
{
    return now < power->may_boot_until || may_be_off(power);
}

void power_note_sent(struct power *power, int value, usec_t now)
{
    usec_t until = now + *power->warm_up;
    power->pending_until[value] = until;
    if (value == SICP_OFF) {
        bool was_there = power->presence->state != DISPLAY_OFFLINE && !power->presence->misses;
        if ((was_there && power->off_behaviour != DISPLAY_ANSWERS_IN_STANDBY) ||
            (!was_there && power_may_explain_silence(power, now))) {
            power->may_stop_until = until;
        }
        return;
    }
    bool is_on = power_value(power) == SICP_ON && sicp_model_reads_power(power->values->model) &&
                 power_readiness(power) == DISPLAY_RUNNING;
    bool is_dead = power_phase(power) == DISPLAY_PHASE_UNREACHABLE && !may_be_off(power);
    bool is_repeat =
        power->presence->state == DISPLAY_OFFLINE && power_phase(power) == DISPLAY_PHASE_STARTING;
    if (!is_on && !is_dead && !is_repeat) {
        power->may_boot_until = until;
    }
    power->may_stop_until = 0;
}

/* An ON that the display reported after an OFF went out may be stale, so a new ON is a boot. */
static void distrust_on(struct power *power, usec_t now)
{
    if (power_value(power) == SICP_ON && power_readiness(power) == DISPLAY_STANDBY) {
        power_apply(power, COMMAND_FAILED, now);
    }
}

static void note_acknowledged_on(struct power *power, bool can_be_read, usec_t now)
{
    distrust_on(power, now);
    power->pending_until[SICP_OFF] = 0;
    power_apply(power, ON_ACKED, now);
    if (!can_be_read) {
        power_apply(power, ON_ACKED_WRITE_ONLY, now);
    }
    if (!power->values->liveness) {
        power_apply(power, READ_ON, now); /* no read can confirm it */
    }
}

static void note_acknowledged_off(struct power *power, bool can_be_read, usec_t now)
{
    if (!power->off_behaviour && presence_is_answering(power->presence)) {
        power->off_behaviour = DISPLAY_ACKNOWLEDGES_OFF;
    }
    power_apply(power, OFF_ACKED, now);
    if (!can_be_read) {
        power_apply(power, READ_OFF, now);
    }
}

void power_note_acknowledged(struct power *power, int value, bool can_be_read, usec_t now)
{
    power->liveness = power->liveness == LIVENESS_FAILING ? LIVENESS_UNKNOWN : power->liveness;
    if (value == SICP_ON) {
        note_acknowledged_on(power, can_be_read, now);
    } else {
        note_acknowledged_off(power, can_be_read, now);
    }
}

void power_note_unacknowledged_on(struct power *power, usec_t now)
{
    if (power_phase(power) == DISPLAY_PHASE_UNREACHABLE) {
        power_apply(power, COMMAND_FAILED, now); /* the display is more likely gone than starting */
    }
    distrust_on(power, now);
    power_apply(power, ON_UNACKED, now);
}

void power_note_broadcast(struct power *power, int value, usec_t now)
{
    if (presence_is_answering(power->presence)) {
        distrust_on(power, now);
        power_apply(power, value == SICP_ON ? ON_ACKED : OFF_BROADCAST, now);
    } else if (value == SICP_ON) {
        power_note_unacknowledged_on(power, now);
    }
}

void power_overrule(struct power *power, int value, usec_t now)
{
    if (value != power_value(power)) {
        power_apply(power, COMMAND_FAILED, now);
    }
    power_apply(power, event_for_read(value), now);
}

/* ---- Replies, silence and time ---- */

void power_note_read(struct power *power, int value, usec_t now)
{
    if (value == SICP_ON && power_is_pending(power, SICP_ON, now)) {
        power_apply(power, BACK_ONLINE, now); /* an abandoned ON may have woken the display */
    }
    if (value != SICP_UNKNOWN) {
        power->pending_until[value] = 0;
    }
    if (value == SICP_OFF) {
        power->may_stop_until = 0; /* the table of states takes over from here */
    }
    power_apply(power, event_for_read(value), now);
}

bool power_note_liveness_answer(struct power *power, usec_t now)
{
    bool is_back = power->liveness == LIVENESS_FAILING;
    power->liveness = LIVENESS_ANSWERING;
    if (sicp_model_reads_power(power->values->model)) {
        if (is_back) {
            power_apply(power, BACK_ONLINE, now);
        }
        return false;
    }
    if (power_value(power) == SICP_ON) {
        power->pending_until[SICP_ON] = 0;
    }
    if (is_back) {
        power_apply(power, LIVENESS_BACK, now);
    }
    power_apply(power, LIVENESS_OK, now);
    return is_back;
}

void power_note_liveness_refused(struct power *power, bool is_telling, usec_t now)
{
    power->liveness = LIVENESS_FAILING;
    if (is_telling) {
        power_apply(power, LIVENESS_REFUSED, now);
    }
}

void power_note_reply(struct power *power, bool was_offline, usec_t now)
{
    /* A display that boots after a mains cut may say OFF too, and yet be silent in standby. */
    bool long_off = is_settled_off(power) && now - power->off_since >= *power->warm_up;
    /* A display whose model has no read is offline only because nothing was sent to it. */
    if (was_offline && power->values->liveness) {
        power_apply(power, BACK_ONLINE, now);
    } else if (long_off) {
        power->off_behaviour = DISPLAY_ANSWERS_IN_STANDBY;
    }
}

void power_note_offline(struct power *power, usec_t now)
{
    power->liveness = LIVENESS_FAILING;
    power_apply(power, WENT_OFFLINE, now);
    if (power_phase(power) == DISPLAY_PHASE_UNREACHABLE) {
        power->off_behaviour =
            DISPLAY_OFF_BEHAVIOUR_UNKNOWN; /* another display, or other settings, may return */
    }
}

void power_restore(struct power *power, int value, bool refuses, usec_t now)
{
    const struct presence *presence = power->presence;
    bool lost = presence->state == DISPLAY_OFFLINE && presence->misses > 0;
    /* Only OFF outlasts silence and refusals, just as it does while the bridge runs. */
    if (value == SICP_OFF && (presence->state != DISPLAY_ONLINE || refuses)) {
        power_apply(power, OFF_ACKED, now);
        power_apply(power, TIME_UP, now);
    } else if (!sicp_model_reads_power(power->values->model) && !lost && !refuses) {
        power_apply(power, event_for_read(value), now);
    }
}
