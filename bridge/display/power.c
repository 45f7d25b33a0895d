/*
 * No manual says what a display does while its power changes. So for `warm_up` after it was told to
 * switch, it may report its old power, refuse, or say nothing, and what it was told stands until a
 * read confirms it or that time is up. Being told what it already was proves nothing new, so once
 * that is confirmed, no allowance is left.
 *
 * Every passing state leads to a lasting one when its time is up, and only being told or reset
 * starts that time again. So no display is excused for longer than `warm_up` after a command.
 */
#include "power.h"

/* ON, OFF and UNKNOWN last. Where an event is not listed, the state stays. */
#define TO(state) ((state) + 1)

static const struct row {
    int value;
    enum {
        LASTING,
        UNCONFIRMED,
        CONFIRMED
    } kind;
    bool excused; /* a silence does not count towards offline */
    int next[POWER_EVENT_COUNT];
} rows[] = {
/* clang-format off */
#define UNKNOWN   TO(POWER_UNKNOWN)
#define UNSETTLED TO(POWER_UNSETTLED)
#define STARTING  TO(POWER_STARTING)
#define ON_AGAIN  TO(POWER_ON_AGAIN)
#define WARM      TO(POWER_WARM)
#define ON        TO(POWER_ON)
#define STOPPING  TO(POWER_STOPPING)
#define OFF_AGAIN TO(POWER_OFF_AGAIN)
#define COOLING   TO(POWER_COOLING)
#define OFF       TO(POWER_OFF)
    /*                                                       told on   told off   says on says off nothing    disproved  reset      lost     time up */
    [POWER_UNKNOWN]   = {SICP_UNKNOWN, LASTING,     false, {STARTING, STOPPING,  ON,     OFF,     0,         0,         UNSETTLED, 0,       0}},
    [POWER_UNSETTLED] = {SICP_UNKNOWN, CONFIRMED,   true,  {STARTING, STOPPING,  WARM,   COOLING, 0,         0,         UNSETTLED, UNKNOWN, UNKNOWN}},
    [POWER_STARTING]  = {SICP_ON,      UNCONFIRMED, true,  {STARTING, STOPPING,  WARM,   0,       0,         UNSETTLED, UNSETTLED, UNKNOWN, ON}},
    [POWER_ON_AGAIN]  = {SICP_ON,      UNCONFIRMED, true,  {ON_AGAIN, STOPPING,  ON,     0,       0,         UNSETTLED, UNSETTLED, UNKNOWN, ON}},
    [POWER_WARM]      = {SICP_ON,      CONFIRMED,   true,  {STARTING, STOPPING,  0,      COOLING, UNSETTLED, UNSETTLED, UNSETTLED, UNKNOWN, ON}},
    [POWER_ON]        = {SICP_ON,      LASTING,     false, {ON_AGAIN, STOPPING,  0,      OFF,     UNKNOWN,   UNKNOWN,   UNSETTLED, UNKNOWN, 0}},
    [POWER_STOPPING]  = {SICP_OFF,     UNCONFIRMED, true,  {STARTING, STOPPING,  0,      COOLING, 0,         UNSETTLED, UNSETTLED, OFF,     OFF}},
    [POWER_OFF_AGAIN] = {SICP_OFF,     UNCONFIRMED, true,  {STARTING, OFF_AGAIN, 0,      OFF,     0,         UNSETTLED, UNSETTLED, OFF,     OFF}},
    [POWER_COOLING]   = {SICP_OFF,     CONFIRMED,   false, {STARTING, STOPPING,  WARM,   0,       UNSETTLED, UNSETTLED, UNSETTLED, OFF,     OFF}},
    [POWER_OFF]       = {SICP_OFF,     LASTING,     false, {STARTING, OFF_AGAIN, ON,     0,       UNKNOWN,   UNKNOWN,   UNSETTLED, 0,       0}},
    /* clang-format on */
};

static enum power_state after(enum power_state state, enum power_event event)
{
    int next = rows[state].next[event];
    return next ? (enum power_state)(next - 1) : state;
}

static enum power_state state_at(const struct power *power, usec_t now)
{
    return now < power->until ? power->state : after(power->state, POWER_TIME_UP);
}

void power_apply(struct power *power, enum power_event event, usec_t now, usec_t warm_up)
{
    power->state = after(state_at(power, now), event);
    if (event == POWER_TOLD_ON || event == POWER_TOLD_OFF || event == POWER_WAS_RESET) {
        power->until = now + warm_up;
    }
}

int power_value(const struct power *power)
{
    return rows[power->state].value;
}

bool power_is_settling(const struct power *power, usec_t now)
{
    return rows[state_at(power, now)].kind != LASTING;
}

bool power_is_unconfirmed(const struct power *power, usec_t now)
{
    return rows[state_at(power, now)].kind == UNCONFIRMED;
}

bool power_excuses_failure(const struct power *power, usec_t now)
{
    return rows[state_at(power, now)].excused;
}
