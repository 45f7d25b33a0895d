/*
 * A bad cable loses frames too, at any pause. So a pause counts as too short only if it loses
 * clearly more than a long one does, by more than chance allows.
 */
#include "gap_search.h"

#define TRIES 30
#define LOSSES_TO_JUDGE 4
#define STANDARD_ERRORS 3
#define LONGEST_PAUSE SECONDS(1)
#define STEP "finding the least pause"

static usec_t next_pause(usec_t pause)
{
    static const int ladder[] = {5, 10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750};
    for (size_t i = 0; i < COUNT_OF(ladder); i++) {
        if (MILLISECONDS(ladder[i]) > pause) {
            return MILLISECONDS(ladder[i]);
        }
    }
    return pause < LONGEST_PAUSE ? LONGEST_PAUSE : pause + MILLISECONDS(250);
}

/* The z-test of two proportions. With no reference yet, a few losses call for one. */
static bool is_worse(const struct trial *trial, const struct trial *reference)
{
    if (trial->lost < LOSSES_TO_JUDGE || !reference) {
        return trial->lost >= LOSSES_TO_JUDGE;
    }
    double excess = (double)trial->lost / trial->tries - (double)reference->lost / reference->tries;
    double pooled = (double)(trial->lost + reference->lost) / (trial->tries + reference->tries);
    double variance = pooled * (1 - pooled) * (1.0 / trial->tries + 1.0 / reference->tries);
    return excess > 0 && excess * excess > STANDARD_ERRORS * STANDARD_ERRORS * variance;
}

/* Returns false if the measuring cannot go on. */
static bool try_once(struct dialogue *dialogue, const struct reading *reading, struct trial *trial)
{
    dialogue_progress(dialogue, STEP, "%d ms: %d of %d lost", (int)(trial->pause / 1000),
                      trial->lost, trial->tries);
    struct answer answer = dialogue_ask(dialogue, &reading->request, trial->pause, USUAL_PATIENCE);
    if (dialogue_is_stopping(dialogue)) {
        return false;
    }
    trial->tries++;
    if (answer.kind == reading->answer.kind) {
        return true;
    }
    trial->lost++;
    /* The next pause must start from a reply. */
    struct reading again = *reading;
    dialogue->loses_frames = true;
    dialogue_read(dialogue, &again, USUAL_PATIENCE);
    return again.answer.kind == reading->answer.kind;
}

static bool run_trial(struct dialogue *dialogue, const struct reading *reading, struct trial *trial,
                      const struct trial *reference)
{
    while (trial->tries < TRIES && !is_worse(trial, reference)) {
        if (!try_once(dialogue, reading, trial)) {
            return false;
        }
    }
    return true;
}

static bool run_reference(struct dialogue *dialogue, const struct reading *reading,
                          struct trial *reference)
{
    *reference = (struct trial){.pause = dialogue->pause};
    while (reference->tries < TRIES) {
        if (!try_once(dialogue, reading, reference)) {
            return false;
        }
        bool fails_too =
            reference->lost >= LOSSES_TO_JUDGE && reference->lost * 2 > reference->tries;
        if (fails_too && reference->pause < LONGEST_PAUSE) {
            *reference = (struct trial){.pause = LONGEST_PAUSE};
        }
    }
    return true;
}

/* Goes on from the first trial, which lost something. */
static bool climb(struct dialogue *dialogue, const struct reading *reading, struct pauses *pauses)
{
    struct trial reference;
    if (!run_reference(dialogue, reading, &reference)) {
        return false;
    }
    for (struct trial *trial = pauses->trials; trial->pause < reference.pause; trial++) {
        pauses->count = pauses->least + 1;
        if (!run_trial(dialogue, reading, trial, &reference)) {
            return false;
        }
        if (!is_worse(trial, &reference)) {
            pauses->trials[pauses->count++] = reference;
            return true;
        }
        pauses->least++;
        trial[1].pause = next_pause(trial->pause);
    }
    pauses->trials[pauses->least] = reference;
    pauses->count = pauses->least + 1;
    return true;
}

void pause_measure(struct dialogue *dialogue, const struct reading *reading, struct pauses *pauses)
{
    struct reading first = *reading;
    *pauses = (struct pauses){.trials = {{.pause = dialogue->options->frame_gap}}, .count = 1};
    dialogue_read(dialogue, &first, USUAL_PATIENCE);
    pauses->measured = answer_is_reply(&first.answer) &&
                       run_trial(dialogue, &first, pauses->trials, NULL) &&
                       (!pauses->trials[0].lost || climb(dialogue, &first, pauses));
    if (pauses->measured) {
        dialogue->pause = pause_to_use(pauses);
    }
}

usec_t pause_to_use(const struct pauses *pauses)
{
    usec_t least = pauses->trials[pauses->least].pause;
    return pauses->least ? next_pause(least) : least;
}
