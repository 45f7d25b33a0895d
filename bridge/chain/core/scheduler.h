/* Who gets the line next. It knows ranks, weights and times, and not what the work is. */
#ifndef SICP2MQTT_CHAIN_CORE_SCHEDULER_H
#define SICP2MQTT_CHAIN_CORE_SCHEDULER_H

#include "task.h"

/* ---- Shares ---- */

/*
 * Shares the line by stride scheduling. Each share has a `pass`: the line time that it has used,
 * divided by its weight. Of those with work, the one with the least goes next. So on a full line
 * each gets time in proportion to its weight and none starves, while on a quiet one each gets all
 * that it asks for. One that was idle has not saved up: no pass stays behind that of the last
 * served.
 */
#define SHARES_MAX 32

/* Starts zeroed. A share is a number below SHARES_MAX, and a set of them has a bit for each. */
struct shares {
    usec_t passes[SHARES_MAX];
    usec_t floor;
};

/* Whose turn it is among `set`, which must not be empty. The lower wins a tie. */
unsigned shares_next(const struct shares *shares, uint32_t set);

/* That share has held the line for `cost`. */
void shares_charge(struct shares *shares, unsigned share, int weight, usec_t cost);

/* ---- The scheduler ---- */

enum rank {
    RANK_URGENT,      /* goes first, and cuts an overdue exchange short */
    RANK_COMMAND,     /* cuts one short too, but a long run of it gives others a turn */
    RANK_AWAITED,     /* like a command, but it lets the exchange in flight run out */
    RANK_PROMPT,      /* goes before all background work */
    RANK_BACKGROUND,  /* shares what is left by weight */
    RANK_SPECULATIVE, /* background work that will probably meet silence */
};

/* One kind of work of one source. */
struct priority {
    struct task *task;
    int kind;
    enum rank rank;
    int weight; /* of the last two ranks */
};

struct scheduler;

/* Copies the lanes, of which there are at most SHARES_MAX. Within one of the first four ranks, the
 * earlier goes first. Use free(). */
struct scheduler *scheduler_new(const struct priority *priorities, size_t count);

/* Returns true, with `work`, if any is due. The caller must start it. */
bool scheduler_next(struct scheduler *scheduler, struct moment *moment, struct work *work);

/* Whether any is due that may cut an overdue exchange short. */
bool scheduler_wants_to_preempt(const struct scheduler *scheduler, struct moment *moment);

/* The work last returned, which began at `started`, has held the line for `cost`. */
void scheduler_charge(struct scheduler *scheduler, usec_t started, usec_t cost);

#endif
