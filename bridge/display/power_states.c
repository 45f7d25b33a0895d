/*
 * No manual says what a display does in standby, or while its power changes. For `warm_up` it may
 * report its old power, refuse, say nothing, or acknowledge what it then drops. So each change of
 * power leads through passing states, whoever made it, and these say how far the display is to be
 * believed meanwhile.
 *
 * A state passes if it lists TIME_UP, which always leads to one that lasts. Its time starts when
 * the display leaves a lasting state, changes its power, or is told something; so no display is
 * excused for longer than `warm_up` after the last of those.
 */
#include "power_states.h"

/* A serial server restarts in less. In a longer gap, somebody may well have used the remote. */
#define SHORT_GAP SECONDS(30)

enum state {
    AS_USUAL, /* in a transition: see `usual` */
    STAY,
    UNKNOWN,
    PAUSED,      /* it was on when the port went away */
    PAUSED_WARM, /* likewise, but only just */
    STIRRING,    /* it may be booting, but nobody has seen it switched on */
    RESTARTING,  /* after a factory reset */
    CALLED,      /* it was off, and may have heard an ON */
    STARTING,    /* it was told ON, and has not shown it yet */
    WARM,        /* it has shown it, which does not prove that it takes settings */
    WOKEN,       /* likewise, but by its remote or its timer */
    FALTERING,   /* it says ON, and has been seen not to take a setting */
    READY,       /* it has been seen to take one */
    ON,
    PRESUMED_OFF, /* a broadcast said so, and it is being checked */
    STOPPING,     /* it was told OFF, and has not shown it yet */
    COOLING,      /* it has shown it */
    ASLEEP,       /* it has been silent since it was switched off */
    OFF,
};

/* clang-format off */
static const struct power_traits traits[] = {
    [UNKNOWN]      = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_RUNNING,  SILENCE_COUNTS},
    [PAUSED]       = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_READY,    SILENCE_COUNTS},
    [PAUSED_WARM]  = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_WAKING,   SILENCE_COUNTS},
    [STIRRING]     = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_WAKING,   SILENCE_COUNTS},
    [RESTARTING]   = {SICP_UNKNOWN, DISPLAY_PHASE_STARTING, DISPLAY_WAKING,   SILENCE_EXCUSED},
    [CALLED]       = {SICP_OFF,     DISPLAY_PHASE_STARTING, DISPLAY_STARTING, SILENCE_EXCUSED},
    [STARTING]     = {SICP_ON,      DISPLAY_PHASE_STARTING, DISPLAY_STARTING, SILENCE_EXCUSED},
    [WARM]         = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_WAKING,   SILENCE_EXCUSED},
    [WOKEN]        = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_WAKING,   SILENCE_COUNTS},
    [FALTERING]    = {SICP_ON,      DISPLAY_PHASE_STARTING, DISPLAY_WAKING,   SILENCE_EXCUSED},
    [READY]        = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_READY,    SILENCE_COUNTS},
    [ON]           = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_RUNNING,  SILENCE_COUNTS},
    [PRESUMED_OFF] = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXCUSED},
    [STOPPING]     = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXCUSED},
    [COOLING]      = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXPECTED},
    [ASLEEP]       = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXPECTED},
    [OFF]          = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_COUNTS},
};

/* Where an event leads from a state that does not list it. Any other changes nothing. */
static const enum state usual[POWER_EVENT_COUNT] = {
    [TOLD_ON] = STARTING, [TOLD_OFF] = STOPPING, [CALLED_OFF] = PRESUMED_OFF, [RESET] = RESTARTING,
    [SAYS_OFF] = COOLING, [SAYS_NEITHER] = UNKNOWN, [DISPROVED] = UNKNOWN, [LOST] = UNKNOWN,
};

#define SHOWN_ON  [TOLD_ON] = STAY, [PORT_LOST] = PAUSED
#define JUST_ON   [TOLD_ON] = STAY, [PORT_LOST] = PAUSED_WARM, [TAKES] = READY, [TIME_UP] = ON
#define SHOWN_OFF [CALLED_ON] = CALLED, [CALLED_OFF] = STAY, [SAYS_ON] = WOKEN, [STIRS] = STIRRING
#define UNHEEDED  [SAYS_OFF] = STAY, [SAYS_NEITHER] = STAY

static const enum state transitions[][POWER_EVENT_COUNT] = {
    [UNKNOWN]      = {[SAYS_ON] = ON, [SAYS_OFF] = OFF, [CALLED_ON] = STIRRING, [STIRS] = STIRRING,
                      [RETURNS] = STIRRING},
    [PAUSED]       = {[SAYS_ON] = READY, [ALIVE] = READY, [DOZES] = UNKNOWN, [TIME_UP] = UNKNOWN},
    [PAUSED_WARM]  = {[SAYS_ON] = WOKEN, [ALIVE] = WOKEN, [DOZES] = STIRRING, [TIME_UP] = UNKNOWN},
    [STIRRING]     = {[SAYS_ON] = WOKEN, [SAYS_NEITHER] = STAY, [TIME_UP] = UNKNOWN},
    [RESTARTING]   = {UNHEEDED, [SAYS_ON] = WARM, [PORT_LOST] = STIRRING, [TIME_UP] = UNKNOWN},
    [CALLED]       = {UNHEEDED, [SAYS_ON] = WARM, [PORT_LOST] = STIRRING, [TIME_UP] = UNKNOWN},
    [STARTING]     = {UNHEEDED, [SAYS_ON] = WARM, [ALIVE] = WARM, [PORT_LOST] = STIRRING,
                      [TIME_UP] = UNKNOWN},
    [WARM]         = {JUST_ON, [DROPS] = FALTERING},
    [WOKEN]        = {JUST_ON, [DROPS] = FALTERING},
    [FALTERING]    = {JUST_ON},
    [READY]        = {SHOWN_ON, [TIME_UP] = ON},
    [ON]           = {SHOWN_ON, [TOLD_ON_AGAIN] = READY, [SAYS_OFF] = OFF, [DOZES] = UNKNOWN},
    [PRESUMED_OFF] = {[SAYS_NEITHER] = STAY, [PORT_LOST] = UNKNOWN, [TIME_UP] = UNKNOWN},
    [STOPPING]     = {[CALLED_OFF] = STAY, [SAYS_NEITHER] = STAY, [TIME_UP] = ASLEEP},
    [COOLING]      = {SHOWN_OFF, [LOST] = ASLEEP, [TIME_UP] = OFF},
    [ASLEEP]       = {SHOWN_OFF, [SAYS_OFF] = OFF, [ALIVE] = OFF, [LOST] = STAY},
    [OFF]          = {SHOWN_OFF, [SAYS_OFF] = STAY, [LOST] = STAY},
};
/* clang-format on */

struct power_state power_state_make(void)
{
    return (struct power_state){UNKNOWN, NEVER};
}

static enum state after(enum state state, enum power_event event)
{
    enum state next = transitions[state][event] ? transitions[state][event] : usual[event];
    return next == AS_USUAL || next == STAY ? state : next;
}

void power_state_apply(struct power_state *power, enum power_event event, usec_t now,
                       usec_t warm_up)
{
    enum state next = after((enum state)power->name, event);
    bool is_told = event == TOLD_ON || event == TOLD_OFF || event == CALLED_ON || event == RESET;
    if (!transitions[next][TIME_UP]) {
        power->until = NEVER;
    } else if (power->until == NEVER || is_told ||
               traits[next].value != traits[power->name].value) {
        power->until = now + (next == PAUSED || next == PAUSED_WARM ? SHORT_GAP : warm_up);
    }
    power->name = (int)next;
}

const struct power_traits *power_state_traits(const struct power_state *power)
{
    return &traits[power->name];
}

bool power_state_is_presumed(const struct power_state *power)
{
    return power->name == PRESUMED_OFF || power->name == STARTING;
}
