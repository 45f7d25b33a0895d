/*
 * Ranks are strict, with one exception: commands that never stop must not blind the bridge, so a
 * long run of them gives up some turns. Those go to the lower ranks and to the background in turn.
 *
 * The background is shared by weight.
 */
#include "scheduler.h"

#include "util/memory.h"

/* Long enough for a scene or a dragged slider to have the line to itself. After that, commands
 * keep three quarters of it. */
#define COMMAND_STREAK MILLISECONDS(1500)
#define TURN_FOR_OTHERS 4

/* Even on an idle line, IDs that are probably silent get one part in this many, so that a command
 * seldom finds the line held by a silence. */
#define SPECULATION_SHARE 5

struct schedule {
    const struct lane *current; /* whose work is in flight, or was last */
    const struct lane *keeper;  /* has been promised the next background turn; or NULL */
    usec_t streak_since;        /* commands have had the line since then, or NEVER */
    unsigned streak_count;
    struct shares shares; /* by the position of the lane */
    usec_t speculate_at;
    size_t count;
    struct lane lanes[];
};

/* ---- Shares ---- */

/* Keeps the rounding of a heavy share's cost small. A pass still takes centuries to overflow. */
#define PRECISION 64

static usec_t pass_of(const struct shares *shares, unsigned share)
{
    return usec_max(shares->passes[share], shares->floor);
}

unsigned shares_next(const struct shares *shares, uint32_t set)
{
    unsigned next = 0;
    usec_t least = NEVER;
    for (unsigned share = 0; share < SHARES_MAX; share++) {
        if (set >> share & 1 && pass_of(shares, share) < least) {
            next = share;
            least = pass_of(shares, share);
        }
    }
    return next;
}

void shares_charge(struct shares *shares, unsigned share, int weight, usec_t cost)
{
    shares->floor = pass_of(shares, share);
    shares->passes[share] = shares->floor + cost * PRECISION / weight;
}

/* ---- The scheduler ---- */

struct schedule *schedule_new(const struct lane *lanes, size_t count)
{
    struct schedule *schedule = memory_new(sizeof *schedule + count * sizeof *lanes);
    schedule->streak_since = NEVER;
    schedule->count = count;
    for (size_t i = 0; i < count; i++) {
        schedule->lanes[i] = lanes[i];
    }
    return schedule;
}

static bool offers(const struct lane *lane, struct moment *moment, struct work *work)
{
    return lane->source->type->offer(lane->source, lane->kind, moment, work);
}

static bool take(struct schedule *schedule, const struct lane *lane, struct moment *moment,
                 struct work *work)
{
    struct work offered;
    if (!offers(lane, moment, &offered)) {
        return false;
    }
    *work = offered;
    schedule->current = lane;
    return true;
}

static bool take_rank(struct schedule *schedule, enum rank rank, struct moment *moment,
                      struct work *work)
{
    for (size_t i = 0; i < schedule->count; i++) {
        const struct lane *lane = &schedule->lanes[i];
        if (lane->rank == rank && take(schedule, lane, moment, work)) {
            return true;
        }
    }
    return false;
}

static bool take_by_weight(struct schedule *schedule, struct moment *moment, struct work *work)
{
    uint32_t unasked = 0;
    for (size_t i = 0; i < schedule->count; i++) {
        unasked |= (uint32_t)(schedule->lanes[i].rank >= RANK_BACKGROUND) << i;
    }
    while (unasked) {
        unsigned next = shares_next(&schedule->shares, unasked);
        const struct lane *lane = &schedule->lanes[next];
        unasked &= ~((uint32_t)1 << next);
        if ((lane->rank != RANK_SPECULATIVE || moment_has_come(moment, schedule->speculate_at)) &&
            take(schedule, lane, moment, work)) {
            return true;
        }
    }
    return false;
}

static bool take_background(struct schedule *schedule, struct moment *moment, struct work *work)
{
    bool found = (schedule->keeper && take(schedule, schedule->keeper, moment, work)) ||
                 take_by_weight(schedule, moment, work);
    schedule->keeper = found && work->keeps_turn ? schedule->current : NULL;
    return found;
}

static bool take_other(struct schedule *schedule, struct moment *moment, struct work *work)
{
    return take_rank(schedule, RANK_PROMPT, moment, work) ||
           take_background(schedule, moment, work);
}

static bool take_spare_turn(struct schedule *schedule, struct moment *moment, struct work *work)
{
    bool for_background = schedule->streak_count / TURN_FOR_OTHERS % 2;
    bool awaited_starves = schedule->current->rank == RANK_COMMAND;
    return (for_background && take_background(schedule, moment, work)) ||
           (awaited_starves && take_rank(schedule, RANK_AWAITED, moment, work)) ||
           take_other(schedule, moment, work);
}

bool schedule_next(struct schedule *schedule, struct moment *moment, struct work *work)
{
    if (take_rank(schedule, RANK_URGENT, moment, work)) {
        return true;
    }
    if (!take_rank(schedule, RANK_COMMAND, moment, work) &&
        !take_rank(schedule, RANK_AWAITED, moment, work)) {
        schedule->streak_since = NEVER;
        return take_other(schedule, moment, work);
    }
    schedule->streak_since = usec_min(schedule->streak_since, moment->now);
    if (moment->now - schedule->streak_since >= COMMAND_STREAK &&
        ++schedule->streak_count % TURN_FOR_OTHERS == 0 &&
        take_spare_turn(schedule, moment, work)) {
        work->yields = false; /* or the commands would take the turn straight back */
    }
    return true;
}

bool schedule_is_pressed(const struct schedule *schedule, struct moment *moment)
{
    for (size_t i = 0; i < schedule->count; i++) {
        const struct lane *lane = &schedule->lanes[i];
        struct work unused;
        if (lane->rank <= RANK_COMMAND && offers(lane, moment, &unused)) {
            return true;
        }
    }
    return false;
}

void schedule_charge(struct schedule *schedule, usec_t started, usec_t cost)
{
    const struct lane *lane = schedule->current;
    if (lane->rank >= RANK_BACKGROUND) {
        shares_charge(&schedule->shares, (unsigned)(lane - schedule->lanes), lane->weight, cost);
    }
    if (lane->rank == RANK_SPECULATIVE) {
        schedule->speculate_at = started + cost * SPECULATION_SHARE;
    }
}
