#include "read_all.h"

#include "sicp/fingerprint.h"

#include <string.h>

#define CONTACT_READS 3

static struct exchange_record record_for_command(const struct examine_options *options,
                                                 const char *command)
{
    const struct sicp_property *power = sicp_model_power(options->library->unidentified);
    struct sicp_frame request = sicp_frame_make(options->id, command, SICP_READ, "0000");
    bool is_power = strcmp(command, power->read) == 0;
    return (struct exchange_record){.property = is_power ? power : NULL, .request = request};
}

static void list_reads(const struct examine_options *options, struct readout *readout)
{
    /* Every known model answers one of the first three. */
    static const char *const commands[] = {"PWS", "VOS", "FCD", "MIS", "SGS", "DIS", "TPS", "CTS"};
    const struct sicp_model *model = readout->model;
    struct exchange_records *reads = &readout->reads;
    reads->count = 0;
    for (size_t i = 0; !model && i < COUNT_OF(commands); i++) {
        reads->items[reads->count++] = record_for_command(options, commands[i]);
    }
    for (size_t i = 0; model && i < model->property_count; i++) {
        if (model->properties[i].read) {
            reads->items[reads->count++] = record_for_read(options->id, &model->properties[i]);
        }
    }
}

/* Returns whether the probe got a value. */
static bool probe(struct exchanger *exchanger, struct readout *readout,
                  struct exchange_record record)
{
    if (exchange_is_stopping(exchanger)) {
        return false;
    }
    exchange_progress(exchanger, "looking for the display", "%s", record.request.command);
    exchange_until_reply(exchanger, &record, readout->replied ? WAIT_USUAL : WAIT_LONG);
    readout->probes.items[readout->probes.count++] = record;
    readout->replied |= answer_is_reply(&record.answer);
    return record.answer.kind == ANSWER_GIVEN;
}

/* Each probe is repeated until its silence is no accident, so one failure rules it out. */
static const char *identify(struct exchanger *exchanger, struct readout *readout)
{
    struct sicp_fingerprint fingerprint = {0};
    struct sicp_fingerprint_step step = sicp_fingerprint_next(&fingerprint);
    for (; step.probe != SICP_NO_PROBE; step = sicp_fingerprint_next(&fingerprint)) {
        struct sicp_frame request = sicp_probe_frame(exchanger->options->id, step.probe);
        bool answered =
            probe(exchanger, readout, record_for_command(exchanger->options, request.command));
        sicp_fingerprint_note(&fingerprint, step.probe,
                              answered ? SICP_PROBE_ANSWERED : SICP_PROBE_RULED_OUT);
    }
    return step.model;
}

static void find_display(struct exchanger *exchanger, struct readout *readout)
{
    const struct examine_options *options = exchanger->options;
    readout->model = options->model;
    if (!options->model) {
        const char *name = identify(exchanger, readout);
        bool finished = name && !exchange_is_stopping(exchanger);
        readout->model = finished ? sicp_library_find(options->library, name, NULL) : NULL;
    }
    list_reads(options, readout);
    for (size_t i = 0; options->model && i < readout->reads.count; i++) {
        const struct exchange_record *record = &readout->reads.items[i];
        if (!record_looks_like_write(record) &&
            (probe(exchanger, readout, *record) || readout->probes.count == CONTACT_READS)) {
            return;
        }
    }
}

/* A probe that got a value, or else one that was refused. */
static const struct exchange_record *best_probe(const struct exchange_records *probes)
{
    const struct exchange_record *best = &probes->items[0];
    for (size_t i = 1; i < probes->count; i++) {
        if (probes->items[i].answer.kind > best->answer.kind) {
            best = &probes->items[i];
        }
    }
    return best;
}

static void read_each(struct exchanger *exchanger, struct readout *readout)
{
    struct exchange_records *reads = &readout->reads;
    for (size_t i = 0; i < reads->count && !exchange_is_stopping(exchanger); i++) {
        struct exchange_record *record = &reads->items[i];
        bool may_write = record_looks_like_write(record);
        if (may_write && exchanger->options->plain_reads) {
            continue;
        }
        exchange_progress(exchanger, "trying every read", "%zu of %zu, %s", i + 1, reads->count,
                          record_name(record));
        exchange_until_reply(exchanger, record, readout->model ? WAIT_LONG : WAIT_USUAL);
        if (may_write && record->answer.kind == ANSWER_GIVEN) {
            /* If the read was obeyed as a write, its reply may still have had the old value. */
            struct exchange_record repeat = *record;
            exchange_until_reply(exchanger, &repeat, WAIT_USUAL);
            readout->repeats[i] = repeat.answer;
        }
    }
}

static bool reads_contradict(const struct exchange_records *reads,
                             const struct exchange_record *probe)
{
    for (const struct exchange_record *at = reads->items; at < reads->items + reads->count; at++) {
        if (strcmp(at->request.command, probe->request.command) == 0) {
            return record_shows_change(probe, &at->answer);
        }
    }
    return false;
}

static bool has_changed(struct exchanger *exchanger, const struct readout *readout)
{
    const struct exchange_record *first = &readout->probes.items[0];
    struct exchange_record again = *first;
    if (!readout->replied || exchange_is_stopping(exchanger)) {
        return false;
    }
    for (size_t i = 0; !readout->model && i < readout->probes.count; i++) {
        if (reads_contradict(&readout->reads, &readout->probes.items[i])) {
            return true;
        }
    }
    exchange_until_reply(exchanger, &again, WAIT_USUAL);
    return !exchange_is_stopping(exchanger) && record_shows_change(first, &again.answer);
}

static void read_all_once(struct exchanger *exchanger, struct readout *readout)
{
    memset(readout, 0, sizeof *readout);
    exchanger->pause = usec_max(CAREFUL_PAUSE, exchanger->options->frame_gap);
    find_display(exchanger, readout);
    if (readout->replied && !exchange_is_stopping(exchanger)) {
        gap_search_run(exchanger, best_probe(&readout->probes), &readout->gaps);
        read_each(exchanger, readout);
    }
}

void read_all(struct exchanger *exchanger, struct readout *readout)
{
    read_all_once(exchanger, readout);
    if (has_changed(exchanger, readout)) {
        read_all_once(exchanger, readout);
        readout->restarted = true;
    }
}

int readout_power(const struct readout *readout)
{
    return record_power(&readout->probes.items[0]);
}

bool readout_assumes_model(const struct readout *readout, const struct examine_options *options)
{
    return !options->model && readout->model &&
           readout->model == sicp_library_find(options->library, SICP_ASSUMED_PA_MODEL, NULL);
}

void read_all_again(struct exchanger *exchanger, const struct readout *readout, const char *step,
                    bool briefly, struct exchange_records *reads)
{
    reads->count = 0;
    for (size_t i = 0; i < readout->reads.count && !exchange_is_stopping(exchanger); i++) {
        struct exchange_record record = readout->reads.items[i];
        if (record_looks_like_write(&record)) {
            continue;
        }
        exchange_progress(exchanger, step, "%zu of %zu, %s", i + 1, readout->reads.count,
                          record_name(&record));
        if (briefly) {
            record.answer = exchange_once(exchanger, &record.request, exchanger->pause, WAIT_USUAL);
            record.tries = 1;
        } else {
            exchange_until_reply(exchanger, &record, WAIT_USUAL);
        }
        reads->items[reads->count++] = record;
    }
}
