/*
 * Who gets the line next. In order: a broadcast; commands; the checks after a broadcast; displays
 * that are new; and last the background lanes, which share what is left by weight.
 */
#include "chain/internal.h"

/* Commands have the line to themselves for this long, and then give up every fourth turn. */
#define COMMAND_STREAK MILLISECONDS(1500)
#define TURN_FOR_OTHERS 4

/* Even on an idle line, IDs that are probably silent get one part in this many. */
#define SPECULATION_SHARE 5

static const int weights[LANE_COUNT] = {
    [LANE_FAST] = 24,  [LANE_NORMAL] = 6,  [LANE_SLOW] = 2,
    [LANE_SCAN] = 144, [LANE_OFFLINE] = 3, [LANE_SWEEP] = 1,
};

static bool is_speculative(enum lane lane)
{
    return lane == LANE_OFFLINE || lane == LANE_SWEEP;
}

static bool lane_next(struct chain *chain, enum lane lane, struct exchange *exchange)
{
    if (is_speculative(lane) && !chain_is_due(chain, chain->schedule.speculate_at)) {
        return false;
    }
    return lane == LANE_SCAN || lane == LANE_SWEEP ? scan_next(chain, lane, exchange)
                                                   : poll_next(chain, lane, exchange);
}

/* Stride scheduling: of the lanes with work, the one that has had least for its weight. */
static bool background_next(struct chain *chain, struct exchange *exchange)
{
    struct schedule *schedule = &chain->schedule;
    bool asked[LANE_COUNT] = {false};
    for (int round = 0; round < LANE_COUNT; round++) {
        enum lane lane = LANE_NONE;
        for (enum lane other = 0; other < LANE_COUNT; other++) {
            /* A lane that was idle has not saved up. */
            schedule->pass[other] = usec_max(schedule->pass[other], schedule->floor);
            if (!asked[other] &&
                (lane == LANE_NONE || schedule->pass[other] < schedule->pass[lane])) {
                lane = other;
            }
        }
        asked[lane] = true;
        if (lane_next(chain, lane, exchange)) {
            exchange->lane = lane;
            schedule->floor = schedule->pass[lane];
            return true;
        }
    }
    return false;
}

static bool command_next(struct chain *chain, struct exchange *exchange)
{
    bool found = attempt_next(chain, JOB_WRITE, exchange) ||
                 poll_next_ready_check(chain, exchange) || attempt_next(chain, JOB_READ, exchange);
    exchange->lane = LANE_NONE;
    return found;
}

static bool other_next(struct chain *chain, struct exchange *exchange)
{
    if (attempt_next(chain, JOB_REPAIR, exchange) || identify_next(chain, exchange) ||
        poll_next_contact(chain, exchange)) {
        exchange->lane = LANE_NONE;
        return true;
    }
    return scan_next_in_batch(chain, exchange) || background_next(chain, exchange);
}

bool schedule_next(struct chain *chain, struct exchange *exchange)
{
    struct schedule *schedule = &chain->schedule;
    if (errand_next(chain, exchange)) {
        exchange->lane = LANE_NONE;
        return true;
    }
    if (!command_next(chain, exchange)) {
        schedule->streak_since = NEVER;
        return other_next(chain, exchange);
    }
    schedule->streak_since = usec_min(schedule->streak_since, chain->now);
    struct exchange other = {0};
    if (chain->now - schedule->streak_since >= COMMAND_STREAK &&
        ++schedule->streak_count % TURN_FOR_OTHERS == 0 && other_next(chain, &other)) {
        *exchange = other;
        exchange->yields = false;
    }
    return true;
}

bool schedule_command_is_waiting(struct chain *chain)
{
    struct exchange unused;
    return chain->broadcast.waiting || attempt_next(chain, JOB_WRITE, &unused);
}

void schedule_charge(struct chain *chain, const struct exchange *exchange)
{
    usec_t cost = usec_max(chain->now - exchange->started, chain->frame_time);
    if (exchange->lane != LANE_NONE) {
        /* During a scan, the displays just found have all their values yet to be read. */
        bool catching_up = exchange->lane == LANE_NORMAL && chain->scan.running;
        chain->schedule.pass[exchange->lane] +=
            cost / weights[catching_up ? LANE_FAST : exchange->lane];
    }
    if (is_speculative(exchange->lane)) {
        chain->schedule.speculate_at = exchange->started + cost * SPECULATION_SHARE;
    }
}
