#include "priorities.h"

#include "command/broadcast.h"
#include "command/clock_sync.h"
#include "command/raw.h"
#include "command/reads.h"
#include "command/writes.h"
#include "poll/gap_tuning.h"
#include "poll/polls.h"
#include "poll/presence_poll.h"
#include "scan/conflict_check.h"
#include "scan/identify.h"
#include "scan/scan.h"
#include "scan/set_id.h"

void lanes_new_sources(struct source **sources, const struct source_context *context,
                       struct wire *wire)
{
    sources[WRITES] = writes_new(context);
    sources[BROADCAST] = broadcast_new(context, sources[WRITES]);
    sources[RAW] = raw_new(context);
    sources[PACING] = pacing_new(context, wire);
    sources[CLOCKS] = clocks_new(context, sources[WRITES]);
    sources[READS] = reads_new(context);
    sources[IDENTIFY] = identify_new(context);
    sources[INQUEST] = inquest_new(context);
    sources[SCAN] = scan_new(context, sources[IDENTIFY], sources[INQUEST]);
    sources[NUMBERING] = numbering_new(context, sources[SCAN]);
    sources[POLLS] = polls_new(context, sources[WRITES], sources[IDENTIFY]);
    sources[CALLS] = calls_new(context, sources[WRITES], sources[IDENTIFY]);
}

/*
 * Commands that linger leave polling a quarter of the line. A scan outweighs all polling
 * four times, which keeps it under 20 s on any chain. Dead displays and the sweep together take a
 * ninth of a full line.
 */
struct schedule *lanes_new_schedule(struct source *const *sources)
{
    const struct lane lanes[] = {
        {sources[BROADCAST], 0, RANK_URGENT, 0},
        {sources[RAW], 0, RANK_URGENT, 0},
        {sources[WRITES], WRITES_NEW, RANK_COMMAND, 0},
        {sources[WRITES], WRITES_FOLLOW_UPS, RANK_AWAITED, 0},
        {sources[READS], 0, RANK_AWAITED, 0},
        {sources[PACING], 0, RANK_PROMPT, 0},
        {sources[WRITES], WRITES_AFTER_BROADCAST, RANK_PROMPT, 0},
        {sources[NUMBERING], 0, RANK_PROMPT, 0},
        {sources[IDENTIFY], 0, RANK_PROMPT, 0},
        {sources[CALLS], CALLS_FIRST, RANK_PROMPT, 0},
        {sources[WRITES], WRITES_LINGERING, RANK_BACKGROUND, 96},
        {sources[POLLS], 0, RANK_BACKGROUND, 32},
        {sources[CLOCKS], 0, RANK_BACKGROUND, 6},
        {sources[SCAN], SCAN_ROUND, RANK_BACKGROUND, 144},
        {sources[INQUEST], INQUEST_AWAITED, RANK_BACKGROUND, 144},
        {sources[CALLS], CALLS_OFFLINE, RANK_SPECULATIVE, 3},
        {sources[SCAN], SCAN_SWEEP, RANK_SPECULATIVE, 1},
        {sources[INQUEST], INQUEST_LEISURELY, RANK_SPECULATIVE, 1},
    };
    return schedule_new(lanes, COUNT_OF(lanes));
}
