/* Who gets the line next. The scheduler knows ranks, weights and times, but not the work. */
#ifndef SICP2MQTT_CHAIN_CORE_SCHEDULER_H
#define SICP2MQTT_CHAIN_CORE_SCHEDULER_H

#include "task.h"

/* ---- Shares ---- */

/*
 * The line is shared by stride scheduling. Each share has a `pass`: the line time that it has used,
 * divided by its weight. Of the shares with work, the one with the least pass goes next. So on a
 * full line each share gets time in proportion to its weight and none starves, while on a quiet
 * line each gets all that it asks for. An idle share saves nothing up: no pass stays behind that of
 * the share that was served last.
 */
#define SHARES_MAX 32

/* Starts zeroed. A share is a number below SHARES_MAX, and a set of shares has a bit for each. */
struct shares {
    usec_t passes[SHARES_MAX];
    usec_t floor;
};

/* Whose turn it is among `set`, which must not be empty. The lower number wins a tie. */
unsigned shares_next(const struct shares *shares, uint32_t set);

/* Records that `share` has held the line for `cost`. */
void shares_charge(struct shares *shares, unsigned share, int weight, usec_t cost);

/* ---- The scheduler ---- */

enum rank {
    RANK_URGENT,      /* goes first, and cuts an overdue exchange short */
    RANK_COMMAND,     /* cuts an exchange short too, but a long run gives others a turn */
    RANK_AWAITED,     /* ranks with commands, but lets the exchange in flight run out */
    RANK_PROMPT,      /* goes before all background work */
    RANK_BACKGROUND,  /* shares what is left by weight */
    RANK_SPECULATIVE, /* background work that will probably meet silence */
};

/* The priority of one kind of work of one task. */
struct priority {
    struct task *task;
    int kind;
    enum rank rank;
    int weight; /* only for RANK_BACKGROUND and RANK_SPECULATIVE */
};

struct scheduler;

/* Copies the priorities, of which there are at most SHARES_MAX. Within each of the first four
 * ranks, the earlier priority goes first. Release the scheduler with free(). */
struct scheduler *scheduler_new(const struct priority *priorities, size_t count);

/* Returns true, and fills `work`, if any work is due. The caller must start that work. */
bool scheduler_next(struct scheduler *scheduler, struct moment *moment, struct work *work);

/* Whether any work is due that may cut an overdue exchange short. */
bool scheduler_wants_to_preempt(const struct scheduler *scheduler, struct moment *moment);

/* The work last returned, which began at `started`, has held the line for `cost`. */
void scheduler_charge(struct scheduler *scheduler, usec_t started, usec_t cost);

#endif
