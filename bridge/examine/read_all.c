#include "read_all.h"

#include "sicp/fingerprint.h"

#include <string.h>

#define CONTACT_READS 3

static struct reading probe_of(const struct examine_options *options, const char *command)
{
    const struct sicp_property *power = sicp_model_power(options->library->unidentified);
    return (struct reading){.property = strcmp(command, power->read) == 0 ? power : NULL,
                            .request = sicp_frame_make(options->id, command, SICP_READ, "0000")};
}

static void list_reads(const struct examine_options *options, struct survey *survey)
{
    /* Every known model answers one of the first three. */
    static const char *const commands[] = {"PWS", "VOS", "FCD", "MIS", "SGS", "DIS", "TPS", "CTS"};
    const struct sicp_model *model = survey->model;
    struct readings *reads = &survey->reads;
    reads->count = 0;
    for (size_t i = 0; !model && i < COUNT_OF(commands); i++) {
        reads->items[reads->count++] = probe_of(options, commands[i]);
    }
    for (size_t i = 0; model && i < model->property_count; i++) {
        if (model->properties[i].read) {
            reads->items[reads->count++] = reading_of(options->id, &model->properties[i]);
        }
    }
}

/* Returns whether it got a value. */
static bool probe(struct dialogue *dialogue, struct survey *survey, struct reading reading)
{
    if (dialogue_is_stopping(dialogue)) {
        return false;
    }
    dialogue_progress(dialogue, "looking for the display", "%s", reading.request.command);
    dialogue_read(dialogue, &reading, survey->heard ? USUAL_PATIENCE : LONG_PATIENCE);
    survey->probes.items[survey->probes.count++] = reading;
    survey->heard |= answer_is_reply(&reading.answer);
    return reading.answer.kind == ANSWER_GIVEN;
}

/* Each probe is repeated until its silence is no accident, so one failure rules it out. */
static const char *identify(struct dialogue *dialogue, struct survey *survey)
{
    struct sicp_fingerprint fingerprint = {0};
    struct sicp_fingerprint_step step = sicp_fingerprint_next(&fingerprint);
    for (; step.probe != SICP_NO_PROBE; step = sicp_fingerprint_next(&fingerprint)) {
        struct sicp_frame request = sicp_probe_frame(dialogue->options->id, step.probe);
        bool answered = probe(dialogue, survey, probe_of(dialogue->options, request.command));
        sicp_fingerprint_note(&fingerprint, step.probe,
                              answered ? SICP_PROBE_ANSWERED : SICP_PROBE_RULED_OUT);
    }
    return step.model;
}

static void find(struct dialogue *dialogue, struct survey *survey)
{
    const struct examine_options *options = dialogue->options;
    survey->model = options->model;
    if (!options->model) {
        const char *name = identify(dialogue, survey);
        bool finished = name && !dialogue_is_stopping(dialogue);
        survey->model = finished ? sicp_library_find(options->library, name, NULL) : NULL;
    }
    list_reads(options, survey);
    for (size_t i = 0; options->model && i < survey->reads.count; i++) {
        const struct reading *reading = &survey->reads.items[i];
        if (!reading_looks_like_write(reading) &&
            (probe(dialogue, survey, *reading) || survey->probes.count == CONTACT_READS)) {
            return;
        }
    }
}

/* One that got a value, or else a refusal. */
static const struct reading *best_probe(const struct readings *probes)
{
    const struct reading *best = &probes->items[0];
    for (size_t i = 1; i < probes->count; i++) {
        if (probes->items[i].answer.kind > best->answer.kind) {
            best = &probes->items[i];
        }
    }
    return best;
}

static void read_all(struct dialogue *dialogue, struct survey *survey)
{
    struct readings *reads = &survey->reads;
    for (size_t i = 0; i < reads->count && !dialogue_is_stopping(dialogue); i++) {
        struct reading *reading = &reads->items[i];
        bool doubtful = reading_looks_like_write(reading);
        if (doubtful && dialogue->options->plain_reads) {
            continue;
        }
        dialogue_progress(dialogue, "trying every read", "%zu of %zu, %s", i + 1, reads->count,
                          reading_name(reading));
        dialogue_read(dialogue, reading, survey->model ? LONG_PATIENCE : USUAL_PATIENCE);
        if (doubtful && reading->answer.kind == ANSWER_GIVEN) {
            /* If it was obeyed, its reply may still have had the value from before. */
            struct reading repeat = *reading;
            dialogue_read(dialogue, &repeat, USUAL_PATIENCE);
            survey->repeats[i] = repeat.answer;
        }
    }
}

static bool reads_contradict(const struct readings *reads, const struct reading *probe)
{
    for (const struct reading *at = reads->items; at < reads->items + reads->count; at++) {
        if (strcmp(at->request.command, probe->request.command) == 0) {
            return reading_shows_change(probe, &at->answer);
        }
    }
    return false;
}

static bool has_changed(struct dialogue *dialogue, const struct survey *survey)
{
    const struct reading *first = &survey->probes.items[0];
    struct reading again = *first;
    if (!survey->heard || dialogue_is_stopping(dialogue)) {
        return false;
    }
    for (size_t i = 0; !survey->model && i < survey->probes.count; i++) {
        if (reads_contradict(&survey->reads, &survey->probes.items[i])) {
            return true;
        }
    }
    dialogue_read(dialogue, &again, USUAL_PATIENCE);
    return !dialogue_is_stopping(dialogue) && reading_shows_change(first, &again.answer);
}

static void take_once(struct dialogue *dialogue, struct survey *survey)
{
    memset(survey, 0, sizeof *survey);
    dialogue->pause = usec_max(CAREFUL_PAUSE, dialogue->options->frame_gap);
    find(dialogue, survey);
    if (survey->heard && !dialogue_is_stopping(dialogue)) {
        pause_measure(dialogue, best_probe(&survey->probes), &survey->pauses);
        read_all(dialogue, survey);
    }
}

void survey_take(struct dialogue *dialogue, struct survey *survey)
{
    take_once(dialogue, survey);
    if (has_changed(dialogue, survey)) {
        take_once(dialogue, survey);
        survey->taken_twice = true;
    }
}

int survey_power(const struct survey *survey)
{
    const struct reading *first = &survey->probes.items[0];
    return reading_is_of_power(first) ? reading_value(first) : SICP_UNKNOWN;
}

bool survey_assumes_model(const struct survey *survey, const struct examine_options *options)
{
    return !options->model && survey->model &&
           survey->model == sicp_library_find(options->library, SICP_ASSUMED_PA_MODEL, NULL);
}

void survey_read_again(struct dialogue *dialogue, const struct survey *survey, const char *step,
                       bool briefly, struct readings *reads)
{
    reads->count = 0;
    for (size_t i = 0; i < survey->reads.count && !dialogue_is_stopping(dialogue); i++) {
        struct reading reading = survey->reads.items[i];
        if (reading_looks_like_write(&reading)) {
            continue;
        }
        dialogue_progress(dialogue, step, "%zu of %zu, %s", i + 1, survey->reads.count,
                          reading_name(&reading));
        if (briefly) {
            reading.answer =
                dialogue_ask(dialogue, &reading.request, dialogue->pause, USUAL_PATIENCE);
            reading.tries = 1;
        } else {
            dialogue_read(dialogue, &reading, USUAL_PATIENCE);
        }
        reads->items[reads->count++] = reading;
    }
}
