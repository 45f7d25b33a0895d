#include "priorities.h"

#include "command/broadcast.h"
#include "command/clock_sync.h"
#include "command/put_backs.h"
#include "command/raw.h"
#include "command/reads.h"
#include "command/writes.h"
#include "poll/gap_tuning.h"
#include "poll/offline_poll.h"
#include "poll/polls.h"
#include "scan/conflict_check.h"
#include "scan/identify.h"
#include "scan/scan.h"
#include "scan/set_id.h"

void priorities_new_tasks(struct task **tasks, const struct task_context *context,
                          struct wire *wire)
{
    tasks[WRITES] = writes_new(context);
    tasks[PUT_BACKS] = put_backs_new(context, tasks[WRITES]);
    tasks[BROADCAST] = broadcast_new(context, tasks[WRITES], tasks[PUT_BACKS]);
    tasks[RAW] = raw_new(context);
    tasks[GAP_TUNING] = gap_tuning_new(context, wire);
    tasks[CLOCK_SYNC] = clock_sync_new(context, tasks[WRITES]);
    tasks[READS] = reads_new(context);
    tasks[IDENTIFY] = identify_new(context);
    tasks[CONFLICT_CHECK] = conflict_check_new(context);
    tasks[SCAN] = scan_new(context, tasks[IDENTIFY], tasks[CONFLICT_CHECK]);
    tasks[SET_ID] = set_id_new(context, tasks[SCAN]);
    tasks[POLLS] = polls_new(context, tasks[WRITES], tasks[IDENTIFY]);
    tasks[OFFLINE_POLL] = offline_poll_new(context, tasks[WRITES], tasks[IDENTIFY]);
}

/* Long-running commands leave polling a quarter of the line. A scan has four times the weight of
 * all polling, which keeps it under 20 s on any chain. Dead displays and the background scan
 * together take a ninth of a full line. */
struct scheduler *priorities_new_scheduler(struct task *const *tasks)
{
    const struct priority priorities[] = {
        {tasks[BROADCAST], 0, RANK_URGENT, 0},
        {tasks[RAW], 0, RANK_URGENT, 0},
        {tasks[PUT_BACKS], PUT_BACKS_WRITES, RANK_URGENT, 0},
        {tasks[WRITES], WRITES_NEW, RANK_COMMAND, 0},
        {tasks[PUT_BACKS], PUT_BACKS_READS, RANK_AWAITED, 0},
        {tasks[WRITES], WRITES_FOLLOW_UPS, RANK_AWAITED, 0},
        {tasks[READS], 0, RANK_AWAITED, 0},
        {tasks[GAP_TUNING], 0, RANK_PROMPT, 0},
        {tasks[WRITES], WRITES_AFTER_BROADCAST, RANK_PROMPT, 0},
        {tasks[SET_ID], 0, RANK_PROMPT, 0},
        {tasks[IDENTIFY], 0, RANK_PROMPT, 0},
        {tasks[OFFLINE_POLL], OFFLINE_POLL_FIRST, RANK_PROMPT, 0},
        {tasks[WRITES], WRITES_LONG_RUNNING, RANK_BACKGROUND, 96},
        {tasks[POLLS], 0, RANK_BACKGROUND, 32},
        {tasks[CLOCK_SYNC], 0, RANK_BACKGROUND, 6},
        {tasks[SCAN], SCAN_FOREGROUND, RANK_BACKGROUND, 144},
        {tasks[CONFLICT_CHECK], CONFLICT_CHECK_FOREGROUND, RANK_BACKGROUND, 144},
        {tasks[OFFLINE_POLL], OFFLINE_POLL_RETRY, RANK_SPECULATIVE, 3},
        {tasks[SCAN], SCAN_BACKGROUND, RANK_SPECULATIVE, 1},
        {tasks[CONFLICT_CHECK], CONFLICT_CHECK_BACKGROUND, RANK_SPECULATIVE, 1},
    };
    return scheduler_new(priorities, COUNT_OF(priorities));
}
