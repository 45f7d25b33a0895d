/*
 * No manual says what a display does in standby, or while its power changes. For `warm_up` it may
 * report its old power, refuse, say nothing, or acknowledge what it then drops. So each change of
 * power, whoever made it, leads through timed states, which say how far to believe the display.
 *
 * A state is timed if it lists TIME_UP, which always leads to an untimed state. The time starts
 * when the display leaves an untimed state, changes its power, or is sent power or a reset. So no
 * display is excused for longer than `warm_up` after the last of those.
 *
 * For example, a plain switch-on goes OFF, STARTING (ON_ACKED), JUST_ON (READ_ON), ON (TIME_UP).
 */
#include "power_states.h"

/* A serial server restarts in less time. In a longer gap, somebody may well have used the remote.
 */
#define SHORT_GAP SECONDS(30)

enum power_state_name {
    AS_USUAL, /* in a transition: see `usual` */
    STAY,
    UNKNOWN,
    WAS_ON,          /* on when the port went away */
    WAS_JUST_ON,     /* just switched on when the port went away */
    MAYBE_BOOTING,   /* may be booting, but nobody has seen it switched on */
    RESTARTING,      /* after a factory reset */
    ON_SENT,         /* was off, and may have received an ON */
    STARTING,        /* acknowledged ON, and has not shown it yet */
    SLOW_TO_START,   /* acknowledged ON, and has refused every read for longer than `warm_up` */
    JUST_ON,         /* has shown ON, which does not prove that it applies settings */
    JUST_ON_LOCALLY, /* as JUST_ON, but switched by its remote or its timer */
    NOT_READY,       /* says ON, but was seen to drop a setting */
    READY,           /* was seen to apply a setting */
    ON_AGAIN,        /* acknowledged ON while it was taken to be on, which no read can show */
    ON,
    PRESUMED_OFF, /* a broadcast said OFF, and the check is under way */
    STOPPING,     /* acknowledged OFF, and has not shown it yet */
    JUST_OFF,     /* has shown OFF */
    SILENT_OFF,   /* silent since it was switched off */
    OFF,
};

/* clang-format off */
static const struct power_traits traits[] = {
    [UNKNOWN]         = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_RUNNING,  SILENCE_COUNTS},
    [WAS_ON]          = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_READY,    SILENCE_COUNTS},
    [WAS_JUST_ON]     = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_WAKING,   SILENCE_COUNTS},
    [MAYBE_BOOTING]   = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_WAKING,   SILENCE_COUNTS},
    [RESTARTING]      = {SICP_UNKNOWN, DISPLAY_PHASE_STARTING, DISPLAY_WAKING,   SILENCE_EXCUSED},
    [ON_SENT]         = {SICP_OFF,     DISPLAY_PHASE_STARTING, DISPLAY_STARTING, SILENCE_EXCUSED},
    [STARTING]        = {SICP_ON,      DISPLAY_PHASE_STARTING, DISPLAY_STARTING, SILENCE_EXCUSED},
    [SLOW_TO_START]   = {SICP_UNKNOWN, DISPLAY_PHASE_UNKNOWN,  DISPLAY_RUNNING,  SILENCE_COUNTS},
    [JUST_ON]         = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_WAKING,   SILENCE_EXCUSED},
    [JUST_ON_LOCALLY] = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_WAKING,   SILENCE_COUNTS},
    [NOT_READY]       = {SICP_ON,      DISPLAY_PHASE_STARTING, DISPLAY_WAKING,   SILENCE_EXCUSED},
    [READY]           = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_READY,    SILENCE_COUNTS},
    [ON_AGAIN]        = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_READY,    SILENCE_COUNTS},
    [ON]              = {SICP_ON,      DISPLAY_PHASE_ON,       DISPLAY_RUNNING,  SILENCE_COUNTS},
    [PRESUMED_OFF]    = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXCUSED},
    [STOPPING]        = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXCUSED},
    [JUST_OFF]        = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXPECTED},
    [SILENT_OFF]      = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_EXPECTED},
    [OFF]             = {SICP_OFF,     DISPLAY_PHASE_OFF,      DISPLAY_STANDBY,  SILENCE_COUNTS},
};

/* Where an event leads from a state that does not list it. Other events change nothing there. */
static const enum power_state_name usual[POWER_EVENT_COUNT] = {
    [ON_ACKED] = STARTING, [OFF_ACKED] = STOPPING, [OFF_BROADCAST] = PRESUMED_OFF,
    [FACTORY_RESET] = RESTARTING, [READ_OFF] = JUST_OFF, [READ_UNKNOWN] = UNKNOWN,
    [COMMAND_FAILED] = UNKNOWN, [WENT_OFFLINE] = UNKNOWN,
};

/* Transitions that several states share. */
#define WHILE_ON            [ON_ACKED] = STAY, [PORT_LOST] = WAS_ON
#define WHILE_JUST_ON       [ON_ACKED] = STAY, [PORT_LOST] = WAS_JUST_ON, \
                            [SETTING_APPLIED] = READY, [STILL_REFUSING] = SLOW_TO_START, \
                            [TIME_UP] = ON
#define WHILE_OFF           [ON_UNACKED] = ON_SENT, [OFF_BROADCAST] = STAY, \
                            [READ_ON] = JUST_ON_LOCALLY, [LIVENESS_BACK] = MAYBE_BOOTING
#define ONLY_READ_ON_COUNTS [READ_OFF] = STAY, [READ_UNKNOWN] = STAY

static const enum power_state_name transitions[][POWER_EVENT_COUNT] = {
    [UNKNOWN]         = {[READ_ON] = ON, [READ_OFF] = OFF, [ON_UNACKED] = MAYBE_BOOTING,
                         [LIVENESS_BACK] = MAYBE_BOOTING, [BACK_ONLINE] = MAYBE_BOOTING},
    [WAS_ON]          = {[READ_ON] = READY, [LIVENESS_OK] = READY, [LIVENESS_REFUSED] = UNKNOWN,
                         [TIME_UP] = UNKNOWN},
    [WAS_JUST_ON]     = {[READ_ON] = JUST_ON_LOCALLY, [LIVENESS_OK] = JUST_ON_LOCALLY,
                         [LIVENESS_REFUSED] = MAYBE_BOOTING, [TIME_UP] = UNKNOWN},
    [MAYBE_BOOTING]   = {[READ_ON] = JUST_ON_LOCALLY, [READ_UNKNOWN] = STAY, [TIME_UP] = UNKNOWN},
    [RESTARTING]      = {ONLY_READ_ON_COUNTS, [READ_ON] = JUST_ON, [PORT_LOST] = MAYBE_BOOTING,
                         [TIME_UP] = UNKNOWN},
    [ON_SENT]         = {ONLY_READ_ON_COUNTS, [READ_ON] = JUST_ON, [PORT_LOST] = MAYBE_BOOTING,
                         [TIME_UP] = UNKNOWN},
    [STARTING]        = {ONLY_READ_ON_COUNTS, [READ_ON] = JUST_ON, [LIVENESS_OK] = JUST_ON,
                         [STILL_REFUSING] = SLOW_TO_START, [PORT_LOST] = MAYBE_BOOTING,
                         [TIME_UP] = UNKNOWN},
    [SLOW_TO_START]   = {[READ_ON] = JUST_ON, [LIVENESS_OK] = JUST_ON,
                         [ON_UNACKED] = MAYBE_BOOTING},
    [JUST_ON]         = {WHILE_JUST_ON, [SETTING_DROPPED] = NOT_READY},
    [JUST_ON_LOCALLY] = {WHILE_JUST_ON, [SETTING_DROPPED] = NOT_READY,
                         [LIVENESS_REFUSED] = MAYBE_BOOTING},
    [NOT_READY]       = {WHILE_JUST_ON},
    [READY]           = {WHILE_ON, [ON_ACKED_WRITE_ONLY] = ON_AGAIN, [LIVENESS_REFUSED] = UNKNOWN,
                         [TIME_UP] = ON},
    [ON_AGAIN]        = {WHILE_ON, [LIVENESS_OK] = READY, [LIVENESS_REFUSED] = STARTING,
                         [TIME_UP] = ON},
    [ON]              = {WHILE_ON, [ON_ACKED_WRITE_ONLY] = ON_AGAIN, [READ_OFF] = OFF,
                         [LIVENESS_REFUSED] = UNKNOWN},
    [PRESUMED_OFF]    = {[READ_UNKNOWN] = STAY, [PORT_LOST] = UNKNOWN, [TIME_UP] = UNKNOWN},
    [STOPPING]        = {[OFF_BROADCAST] = STAY, [READ_UNKNOWN] = STAY, [LIVENESS_REFUSED] = JUST_OFF,
                         [TIME_UP] = SILENT_OFF},
    [JUST_OFF]        = {WHILE_OFF, [WENT_OFFLINE] = SILENT_OFF, [TIME_UP] = OFF},
    [SILENT_OFF]      = {WHILE_OFF, [READ_OFF] = OFF, [LIVENESS_OK] = OFF, [LIVENESS_REFUSED] = OFF,
                         [WENT_OFFLINE] = STAY},
    [OFF]             = {WHILE_OFF, [READ_OFF] = STAY, [WENT_OFFLINE] = STAY},
};
/* clang-format on */

struct power_state power_state_make(void)
{
    return (struct power_state){UNKNOWN, NEVER};
}

static enum power_state_name after(enum power_state_name state, enum power_event event)
{
    enum power_state_name listed = transitions[state][event];
    enum power_state_name next = listed == AS_USUAL ? usual[event] : listed;
    return next == AS_USUAL || next == STAY ? state : next;
}

void power_state_apply(struct power_state *power, enum power_event event, usec_t now,
                       usec_t warm_up)
{
    enum power_state_name next = after((enum power_state_name)power->name, event);
    bool is_command =
        event == ON_ACKED || event == OFF_ACKED || event == ON_UNACKED || event == FACTORY_RESET;
    if (!transitions[next][TIME_UP]) {
        power->until = NEVER;
    } else if (power->until == NEVER || is_command ||
               traits[next].value != traits[power->name].value) {
        power->until = now + (next == WAS_ON || next == WAS_JUST_ON ? SHORT_GAP : warm_up);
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
