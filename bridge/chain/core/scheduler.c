/*
 * Ranks are strict, with one exception: commands that never stop must not stop all polling, so a
 * long run of them gives up some turns. Such turns go alternately to the highest
 * lower rank that has work, and to the background.
 *
 * The background is shared by weight.
 */
#include "scheduler.h"

#include "util/memory.h"

#include <string.h>

/* Long enough for a scene or a dragged slider to have the line to itself. After that, commands
 * keep three quarters of it. */
#define COMMAND_STREAK MILLISECONDS(1500)
#define TURN_FOR_OTHERS 4

/* Even on an idle line, IDs that are probably silent get one part in this many, so that a command
 * seldom finds the line held by a silence. */
#define SPECULATION_SHARE 5

struct scheduler {
    const struct priority *current;  /* of the work that is in flight, or was last */
    const struct priority *reserved; /* gets the next background turn; or NULL */
    usec_t streak_since;             /* commands have had the line since then, or NEVER */
    unsigned streak_count;
    struct shares shares; /* indexed as `priorities` */
    usec_t speculate_at;
    size_t count;
    struct priority priorities[];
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

struct scheduler *scheduler_new(const struct priority *priorities, size_t count)
{
    struct scheduler *scheduler = memory_new(sizeof *scheduler + count * sizeof *priorities);
    scheduler->streak_since = NEVER;
    scheduler->count = count;
    memcpy(scheduler->priorities, priorities, count * sizeof *priorities);
    return scheduler;
}

static bool offers(const struct priority *priority, struct moment *moment, struct work *work)
{
    return priority->task->type->offer(priority->task, priority->kind, moment, work);
}

static bool pick(struct scheduler *scheduler, const struct priority *priority,
                 struct moment *moment, struct work *work)
{
    struct work offered;
    if (!offers(priority, moment, &offered)) {
        return false;
    }
    *work = offered;
    scheduler->current = priority;
    return true;
}

static bool pick_by_rank(struct scheduler *scheduler, enum rank rank, struct moment *moment,
                         struct work *work)
{
    for (size_t i = 0; i < scheduler->count; i++) {
        const struct priority *priority = &scheduler->priorities[i];
        if (priority->rank == rank && pick(scheduler, priority, moment, work)) {
            return true;
        }
    }
    return false;
}

static bool pick_by_weight(struct scheduler *scheduler, struct moment *moment, struct work *work)
{
    uint32_t remaining = 0;
    for (size_t i = 0; i < scheduler->count; i++) {
        remaining |= (uint32_t)(scheduler->priorities[i].rank >= RANK_BACKGROUND) << i;
    }
    while (remaining) {
        unsigned next = shares_next(&scheduler->shares, remaining);
        const struct priority *priority = &scheduler->priorities[next];
        remaining &= ~((uint32_t)1 << next);
        if ((priority->rank != RANK_SPECULATIVE ||
             moment_has_come(moment, scheduler->speculate_at)) &&
            pick(scheduler, priority, moment, work)) {
            return true;
        }
    }
    return false;
}

static bool pick_background(struct scheduler *scheduler, struct moment *moment, struct work *work)
{
    bool found = (scheduler->reserved && pick(scheduler, scheduler->reserved, moment, work)) ||
                 pick_by_weight(scheduler, moment, work);
    scheduler->reserved = found && work->keeps_turn ? scheduler->current : NULL;
    return found;
}

static bool pick_other(struct scheduler *scheduler, struct moment *moment, struct work *work)
{
    return pick_by_rank(scheduler, RANK_PROMPT, moment, work) ||
           pick_background(scheduler, moment, work);
}

static bool pick_for_spare_turn(struct scheduler *scheduler, struct moment *moment,
                                struct work *work)
{
    bool for_background = scheduler->streak_count / TURN_FOR_OTHERS % 2;
    bool awaited_starves = scheduler->current->rank == RANK_COMMAND;
    return (for_background && pick_background(scheduler, moment, work)) ||
           (awaited_starves && pick_by_rank(scheduler, RANK_AWAITED, moment, work)) ||
           pick_other(scheduler, moment, work);
}

bool scheduler_next(struct scheduler *scheduler, struct moment *moment, struct work *work)
{
    if (pick_by_rank(scheduler, RANK_URGENT, moment, work)) {
        return true;
    }
    if (!pick_by_rank(scheduler, RANK_COMMAND, moment, work) &&
        !pick_by_rank(scheduler, RANK_AWAITED, moment, work)) {
        scheduler->streak_since = NEVER;
        return pick_other(scheduler, moment, work);
    }
    scheduler->streak_since = usec_min(scheduler->streak_since, moment->now);
    if (moment->now - scheduler->streak_since >= COMMAND_STREAK &&
        ++scheduler->streak_count % TURN_FOR_OTHERS == 0 &&
        pick_for_spare_turn(scheduler, moment, work)) {
        work->preemptible = false; /* or the commands would take the turn straight back */
    }
    return true;
}

bool scheduler_wants_to_preempt(const struct scheduler *scheduler, struct moment *moment)
{
    for (size_t i = 0; i < scheduler->count; i++) {
        const struct priority *priority = &scheduler->priorities[i];
        struct work unused;
        if (priority->rank <= RANK_COMMAND && offers(priority, moment, &unused)) {
            return true;
        }
    }
    return false;
}

void scheduler_charge(struct scheduler *scheduler, usec_t started, usec_t cost)
{
    const struct priority *priority = scheduler->current;
    if (priority->rank >= RANK_BACKGROUND) {
        shares_charge(&scheduler->shares, (unsigned)(priority - scheduler->priorities),
                      priority->weight, cost);
    }
    if (priority->rank == RANK_SPECULATIVE) {
        scheduler->speculate_at = started + cost * SPECULATION_SHARE;
    }
}
