#include "id_conflicts.h"

#include <string.h>

/* A single garbled reply may be a burst of noise. */
#define GARBLES_OF_A_CONFLICT 2

/* A conflict takes two duplicate replies, close together. On a busy line most duplicates
 * collide. */
#define DUPLICATE_STEP 8
#define DUPLICATE_LIMIT (4 * DUPLICATE_STEP)

void id_conflicts_note_reply(struct id_conflicts *conflicts, int id)
{
    struct id_conflict *conflict = &conflicts->ids[id];
    conflict->garbles = 0;
    conflict->duplicate_score -= conflict->duplicate_score > 0;
}

void id_conflicts_note_second_reply(struct id_conflicts *conflicts, int id)
{
    struct id_conflict *conflict = &conflicts->ids[id];
    conflict->duplicate_score += conflict->duplicate_score < DUPLICATE_LIMIT ? DUPLICATE_STEP : 0;
}

void id_conflicts_note_garble(struct id_conflicts *conflicts, const struct sicp_frame *request)
{
    struct id_conflict *conflict = &conflicts->ids[request->id];
    conflict->garbles += conflict->garbles < GARBLES_OF_A_CONFLICT;
    conflict->request = *request;
}

/* Displays may ignore a command that they do not know, so only silence to the command that drew the
 * noise shows that the conflict is over. */
void id_conflicts_note_silence(struct id_conflicts *conflicts, const struct sicp_frame *request)
{
    const struct id_conflict *conflict = &conflicts->ids[request->id];
    if (!conflict->garbles || strcmp(conflict->request.command, request->command) == 0) {
        id_conflicts_forget(conflicts, request->id);
    }
}

void id_conflicts_forget(struct id_conflicts *conflicts, int id)
{
    conflicts->ids[id] = (struct id_conflict){0};
}

bool id_conflicts_has(const struct id_conflicts *conflicts, int id)
{
    const struct id_conflict *conflict = &conflicts->ids[id];
    return conflict->garbles >= GARBLES_OF_A_CONFLICT || conflict->duplicate_score > DUPLICATE_STEP;
}
