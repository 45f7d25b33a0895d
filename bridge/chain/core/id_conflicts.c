#include "id_conflicts.h"

#include <string.h>

/* One may be a burst of noise. */
#define GARBLES_OF_A_CLASH 2

/* It takes two second replies, close together. On a busy line most of them are run over. */
#define DOUBLING_STEP 8
#define DOUBLING_LIMIT (4 * DOUBLING_STEP)

void clashes_note_reply(struct clashes *clashes, int id)
{
    struct clash *clash = &clashes->ids[id];
    clash->garbles = 0;
    clash->doubling -= clash->doubling > 0;
}

void clashes_note_second_reply(struct clashes *clashes, int id)
{
    struct clash *clash = &clashes->ids[id];
    clash->doubling += clash->doubling < DOUBLING_LIMIT ? DOUBLING_STEP : 0;
}

void clashes_note_garble(struct clashes *clashes, const struct sicp_frame *request)
{
    struct clash *clash = &clashes->ids[request->id];
    clash->garbles += clash->garbles < GARBLES_OF_A_CLASH;
    clash->request = *request;
}

/* Displays may ignore a command that they do not know, so silence to another one proves nothing. */
void clashes_note_silence(struct clashes *clashes, const struct sicp_frame *request)
{
    const struct clash *clash = &clashes->ids[request->id];
    if (!clash->garbles || strcmp(clash->request.command, request->command) == 0) {
        clashes_forget(clashes, request->id);
    }
}

void clashes_forget(struct clashes *clashes, int id)
{
    clashes->ids[id] = (struct clash){0};
}

bool clashes_has(const struct clashes *clashes, int id)
{
    const struct clash *clash = &clashes->ids[id];
    return clash->garbles >= GARBLES_OF_A_CLASH || clash->doubling > DOUBLING_STEP;
}
