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
    static const int steps[] = {5, 10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (MILLISECONDS(steps[i]) > pause) {
            return MILLISECONDS(steps[i]);
        }
    }
    return pause < LONGEST_PAUSE ? LONGEST_PAUSE : pause + MILLISECONDS(250);
}

/* The z-test of two proportions. Without a reference, a few losses count as worse. */
static bool is_worse(const struct gap_sample *sample, const struct gap_sample *reference)
{
    if (sample->lost < LOSSES_TO_JUDGE || !reference) {
        return sample->lost >= LOSSES_TO_JUDGE;
    }
    double excess =
        (double)sample->lost / sample->tries - (double)reference->lost / reference->tries;
    double pooled = (double)(sample->lost + reference->lost) / (sample->tries + reference->tries);
    double variance = pooled * (1 - pooled) * (1.0 / sample->tries + 1.0 / reference->tries);
    return excess > 0 && excess * excess > STANDARD_ERRORS * STANDARD_ERRORS * variance;
}

/* Returns false if the measuring cannot go on. */
static bool try_once(struct exchanger *exchanger, const struct exchange_record *record,
                     struct gap_sample *sample)
{
    exchange_progress(exchanger, STEP, "%d ms: %d of %d lost", (int)(sample->pause / 1000),
                      sample->lost, sample->tries);
    struct exchange_answer answer =
        exchange_once(exchanger, &record->request, sample->pause, WAIT_USUAL);
    if (exchange_is_stopping(exchanger)) {
        return false;
    }
    sample->tries++;
    if (answer.kind == record->answer.kind) {
        return true;
    }
    sample->lost++;
    /* The next pause must start from a reply. */
    struct exchange_record again = *record;
    exchanger->loses_frames = true;
    exchange_until_reply(exchanger, &again, WAIT_USUAL);
    return again.answer.kind == record->answer.kind;
}

static bool run_sample(struct exchanger *exchanger, const struct exchange_record *record,
                       struct gap_sample *sample, const struct gap_sample *reference)
{
    while (sample->tries < TRIES && !is_worse(sample, reference)) {
        if (!try_once(exchanger, record, sample)) {
            return false;
        }
    }
    return true;
}

static bool run_reference(struct exchanger *exchanger, const struct exchange_record *record,
                          struct gap_sample *reference)
{
    *reference = (struct gap_sample){.pause = exchanger->pause};
    while (reference->tries < TRIES) {
        if (!try_once(exchanger, record, reference)) {
            return false;
        }
        bool fails_too =
            reference->lost >= LOSSES_TO_JUDGE && reference->lost * 2 > reference->tries;
        if (fails_too && reference->pause < LONGEST_PAUSE) {
            *reference = (struct gap_sample){.pause = LONGEST_PAUSE};
        }
    }
    return true;
}

/* Tries ever longer pauses, after the first sample has lost something. */
static bool lengthen_pause(struct exchanger *exchanger, const struct exchange_record *record,
                           struct gap_search *gaps)
{
    struct gap_sample reference;
    if (!run_reference(exchanger, record, &reference)) {
        return false;
    }
    for (struct gap_sample *sample = gaps->samples; sample->pause < reference.pause; sample++) {
        gaps->count = gaps->least + 1;
        if (!run_sample(exchanger, record, sample, &reference)) {
            return false;
        }
        if (!is_worse(sample, &reference)) {
            gaps->samples[gaps->count++] = reference;
            return true;
        }
        gaps->least++;
        sample[1].pause = next_pause(sample->pause);
    }
    gaps->samples[gaps->least] = reference;
    gaps->count = gaps->least + 1;
    return true;
}

void gap_search_run(struct exchanger *exchanger, const struct exchange_record *record,
                    struct gap_search *gaps)
{
    struct exchange_record first = *record;
    *gaps = (struct gap_search){.samples = {{.pause = exchanger->options->frame_gap}}, .count = 1};
    exchange_until_reply(exchanger, &first, WAIT_USUAL);
    gaps->measured = answer_is_reply(&first.answer) &&
                     run_sample(exchanger, &first, gaps->samples, NULL) &&
                     (!gaps->samples[0].lost || lengthen_pause(exchanger, &first, gaps));
    if (gaps->measured) {
        exchanger->pause = gap_search_pause(gaps);
    }
}

usec_t gap_search_pause(const struct gap_search *gaps)
{
    usec_t least = gaps->samples[gaps->least].pause;
    return gaps->least ? next_pause(least) : least;
}
