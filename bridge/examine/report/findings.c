#include "findings.h"

#include "sicp/codec.h"
#include "sicp/value.h"

#include <stdlib.h>
#include <string.h>

#define RECIPE "\"Dropping a read\" in adding-a-model.md"

PRINTF_LIKE(3)
static void finding_add(cJSON *findings, const char *code, const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, sizeof text, format, arguments);
    va_end(arguments);
    cJSON *finding = json_append_object(findings);
    cJSON_AddStringToObject(finding, "code", code);
    cJSON_AddStringToObject(finding, "text", text);
}

/* Adds "before: list. after", or nothing if the list is empty. Releases the list. */
static void finding_add_list(cJSON *findings, const char *code, const char *before,
                             struct text *list, const char *after)
{
    if (list->data) {
        finding_add(findings, code, "%s: %s. %s", before, list->data, after);
    }
    free(list->data);
}

/* ---- The model and its reads ---- */

static void find_identity(cJSON *findings, const struct examination *examination)
{
    const struct readout *readout = &examination->readout;
    bool is_off = readout_power(readout) == SICP_OFF;
    if (!readout->replied && !examination->cut_short) {
        finding_add(
            findings, "unanswered",
            "No read had a reply. It may be silent in standby%s; or the cable, the Set ID or the "
            "baud rate is wrong.",
            examination->options.model ? " or another model" : "");
    } else if (readout->replied && !readout->model && !examination->cut_short) {
        finding_add(findings, "unknown_model", "%s Name the model with --model to try its reads.",
                    readout_power(readout) == SICP_ON
                        ? "It is on, but does not answer like any known model."
                        : "Its model cannot be told, perhaps because it is off.");
    } else if (readout_assumes_model(readout, &examination->options)) {
        finding_add(
            findings, "model_assumed",
            "The three PA models answer alike, and pa-g is assumed. If it is a pa or a poe, use "
            "that: the same code selects another socket on each.");
    }
    if (is_off) {
        finding_add(
            findings, "standby",
            "It says that it is off, so all this is how it answers in standby%s. Examine it again "
            "while it is on.",
            readout->model && !examination->options.model ? ", where it may pass for another model"
                                                          : "");
    }
    if (readout->restarted) {
        finding_add(findings, "changed_meanwhile",
                    "Its state changed while it was being read, so the reads were started again.");
    }
}

static void find_odd_replies(cJSON *findings, const struct readout *readout)
{
    struct text unlisted = {0};
    struct text misplaced = {0};
    struct text failed = {0};
    for (size_t i = 0; readout->model && i < readout->reads.count; i++) {
        const struct exchange_record *record = &readout->reads.items[i];
        enum answer_kind kind = record->answer.kind;
        char item[128];
        text_format(item, sizeof item, "%s (%s)", record_name(record),
                    answer_format(&record->answer).text);
        if (record_is_unlisted(record)) {
            text_append_item(record_has_other_index(record) ? &misplaced : &unlisted, item);
        } else if (kind != ANSWER_GIVEN && kind != ANSWER_UNASKED &&
                   readout_power(readout) != SICP_OFF) {
            text_append_item(&failed, record_name(record));
        }
    }
    finding_add_list(
        findings, "unlisted_values", "Values that the model does not list", &unlisted,
        "The bridge shows them as unknown. In a bug report, say what the display's own menu "
        "shows for each.");
    finding_add_list(findings, "other_index", "Replies for another index than was asked",
                     &misplaced, "The bridge takes each for the index that it carries.");
    finding_add_list(findings, "failed_reads", "Reads that gave no value", &failed,
                     readout_power(readout) == SICP_ON
                         ? "It may be another model; or see " RECIPE "."
                         : "It may be off, or another model; or see " RECIPE ".");
}

/* Whether every reply to this command is what firmware that ignored the R would give. */
static bool may_have_written(const struct exchange_records *reads,
                             const struct exchange_record *record)
{
    for (size_t i = 0; i < reads->count; i++) {
        const struct exchange_record *other = &reads->items[i];
        if (strcmp(other->request.command, record->request.command) == 0 &&
            (record_value(other) == SICP_UNKNOWN ||
             record_value(other) != record_value_as_write(other))) {
            return false;
        }
    }
    return true;
}

static void find_reads_that_write(cJSON *findings, const struct examination *examination)
{
    const struct readout *readout = &examination->readout;
    struct text written = {0};
    struct text suspect = {0};
    struct text skipped = {0};
    for (size_t i = 0; i < readout->reads.count; i++) {
        const struct exchange_record *record = &readout->reads.items[i];
        struct exchange_record repeat = *record;
        repeat.answer = readout->repeats[i];
        int before = record_value(record);
        int after = record_value(&repeat);
        char item[160];
        if (before != SICP_UNKNOWN && before != after && after == record_value_as_write(record) &&
            after != SICP_UNKNOWN) {
            text_format(item, sizeof item, "%s (it was %s)", record_name(record),
                        sicp_value_format(record->property, before, NULL).text);
            text_append_item(&written, item);
        } else if (may_have_written(&readout->reads, record)) {
            text_format(item, sizeof item, "%s is %s", record_name(record),
                        sicp_value_format(record->property, before, NULL).text);
            text_append_item(&suspect, item);
        } else if (examination->options.plain_reads && record_looks_like_write(record)) {
            text_append_item(&skipped, record_name(record));
        }
    }
    finding_add_list(findings, "read_was_obeyed",
                     "Its firmware took a read for a write, and CHANGED", &written,
                     "Set that back, and see " RECIPE " before you run the bridge.");
    finding_add_list(
        findings, "read_may_write",
        "A read carries data that looks like a write, and its reply has that very value", &suspect,
        "If it was so before, all is well. If not, the firmware took the read for a write: set "
        "it back, and see " RECIPE ".");
    finding_add_list(findings, "reads_left_out", "Left out, as their data looks like a write",
                     &skipped, "The bridge does poll them, unless the model drops them.");
}

/* ---- The line ---- */

static void find_line_problems(cJSON *findings, const struct examination *examination)
{
    const struct traffic *traffic = &examination->traffic;
    const struct gap_search *gaps = &examination->readout.gaps;
    const struct gap_sample *least = &gaps->samples[gaps->least];
    const struct gap_sample *longest = &gaps->samples[gaps->count ? gaps->count - 1 : 0];
    if (gaps->measured && gaps->least) {
        finding_add(
            findings, "needs_pause",
            "It misses requests that follow its reply too soon, and needs a pause of %d ms.",
            (int)(least->pause / 1000));
    }
    if (gaps->measured && (least->lost || longest->lost)) {
        finding_add(
            findings, "loses_frames",
            "Some exchanges are lost, and a longer pause is no clear cure. Check the cable and its "
            "ground.");
    }
    if (traffic->slowest > examination->options.default_reply_timeout) {
        finding_add(findings, "slow", "It replies too slowly for the default reply_timeout.");
    }
    if (traffic->noise) {
        finding_add(
            findings, "noise",
            "Bytes came in that belong to no frame: %llu. Two displays may have this Set ID, or "
            "the baud rate or the cable is wrong.",
            (unsigned long long)traffic->noise);
    }
    if (traffic->strays) {
        finding_add(
            findings, "stray_replies",
            "Replies came that answered nothing: %u, the first being %s. Two displays may have "
            "this Set ID, or it is very slow: try --reply-timeout 5s.",
            traffic->strays, sicp_frame_format(&traffic->first_stray).text);
    }
    if (traffic->echoes) {
        finding_add(
            findings, "echo",
            "Requests come back, as they do through some converters. The bridge ignores them.");
    }
}

/* ---- The power cycle ---- */

static const char *word_for(const struct power_change *change)
{
    return change->target == SICP_ON ? "ON" : "OFF";
}

static void find_acknowledgments(cJSON *findings, const struct power_change *change)
{
    const char *word = word_for(change);
    const struct exchange_answer *first = &change->first_answer;
    const struct sicp_property *power = change->events[0].property;
    if (change->refusals) {
        finding_add(findings, "power_refused", "It refused %s: %d of the %d sent.", word,
                    change->refusals, change->writes);
    }
    if (first->kind == ANSWER_GIVEN && !sicp_acknowledges(&first->reply, power, change->target)) {
        finding_add(findings, "power_not_echoed", "It answers %s with %s, which is not its echo.",
                    word, answer_format(first).text);
    } else if (first->kind == ANSWER_SILENT && change->proof != PROOF_NONE) {
        finding_add(findings, "power_unacknowledged", "The first %s had no acknowledgment.", word);
    }
    if (change->obeyed_repeat) {
        finding_add(findings, "first_power_ignored",
                    "It acknowledged the first %s, but obeyed only when that was repeated.", word);
    } else if (change->repeated_at != NEVER && change->took != NEVER) {
        finding_add(
            findings, "power_repeated",
            "%s was repeated, as nothing had changed. Either it is slow, or it ignored the first, "
            "from which its time is counted.",
            word);
    }
}

static void find_proof(cJSON *findings, const struct power_change *change)
{
    const char *word = word_for(change);
    double took = usec_to_seconds(change->took);
    if (change->proof == PROOF_NONE) {
        finding_add(findings, "power_unconfirmed", "Nothing showed that it obeyed %s.", word);
    } else if (change->proof == PROOF_ACKNOWLEDGED) {
        finding_add(findings, "power_unseen",
                    "It acknowledged %s, but its reads do not show whether it obeyed, or when.",
                    word);
    } else if (change->proof == PROOF_SAID) {
        finding_add(findings, "no_values", "It came to say ON, but gave no other value.");
    } else if (change->took != NEVER && change->target == SICP_OFF) {
        finding_add(findings, "off_time", "Its reads showed it to be off within %.1f s of OFF.",
                    took);
    } else if (change->took != NEVER) {
        finding_add(
            findings, "on_time",
            "Its reads showed it to be on within %.1f s of ON%s. Whether it takes settings by then "
            "was not tried.",
            took, change->passed_silent && !change->obeyed_repeat ? ", following a silence" : "");
    }
}

static void find_standby(cJSON *findings, const struct exchange_records *standby)
{
    size_t given = records_count(standby, ANSWER_GIVEN);
    size_t refused = records_count(standby, ANSWER_REFUSED);
    if (given + refused) {
        finding_add(findings, "replies_in_standby",
                    "After OFF, of %zu reads it answered %zu, refused %zu and ignored %zu.",
                    standby->count, given, refused, standby->count - given - refused);
    } else if (standby->count) {
        finding_add(findings, "silent_in_standby", "It is silent in standby.");
    }
}

static void find_lost_settings(cJSON *findings, const struct exchange_records *before,
                               const struct exchange_records *after)
{
    struct text changed = {0};
    for (size_t i = 0; i < before->count; i++) {
        const struct exchange_record *old = &before->items[i];
        const struct sicp_property *property = old->property;
        if (record_value(old) == SICP_UNKNOWN || !property->write || property->type == SICP_CLOCK) {
            continue;
        }
        for (const struct exchange_record *now = after->items; now < after->items + after->count;
             now++) {
            if (now->property == property && now->answer.kind == ANSWER_GIVEN &&
                record_value(now) != record_value(old)) {
                char item[192];
                text_format(item, sizeof item, "%s (it was %s, and is %s)", property->name,
                            sicp_value_format(property, record_value(old), NULL).text,
                            answer_format(&now->answer).text);
                text_append_item(&changed, item);
            }
        }
    }
    finding_add_list(findings, "settings_changed", "It came back with other settings", &changed,
                     "\"sicp2mqtt set\" puts them back.");
}

static void find_power_left(cJSON *findings, const struct power_cycle *cycle)
{
    const char *start = cycle->start == SICP_ON ? "on" : "off";
    if (!power_cycle_is_restored(cycle)) {
        finding_add(
            findings, "not_restored", "LOOK AT THE DISPLAY: it may not be %s, as it %s.%s", start,
            cycle->is_assumed ? "seemed to be" : "was",
            cycle->change_count == 1 ? " Nothing showed that ON woke it, so no OFF was sent." : "");
    } else if (cycle->change_count == 2 && cycle->is_assumed &&
               cycle->changes[0].proof != PROOF_SEEN && cycle->start == SICP_ON) {
        finding_add(findings, "assumed_on",
                    "It cannot say whether it is on, so ON was sent last. For one that is off, add "
                    "--is-off.");
    }
}

static void find_cycle(cJSON *findings, const struct examination *examination)
{
    const struct power_cycle *cycle = &examination->cycle;
    for (size_t i = 0; i < cycle->change_count; i++) {
        const struct power_change *change = &cycle->changes[i];
        if (change->writes && !change->cut_short) {
            find_acknowledgments(findings, change);
            find_proof(findings, change);
        }
        if (change->target == SICP_OFF) {
            find_standby(findings, &cycle->standby);
        }
    }
    find_lost_settings(findings, &examination->readout.reads, &cycle->afterwards);
}

cJSON *findings_list(const struct examination *examination)
{
    cJSON *findings = cJSON_CreateArray();
    find_power_left(findings, &examination->cycle);
    if (examination->cut_short) {
        finding_add(findings, "cut_short", "The examination was cut short, so this is not all.");
    }
    find_identity(findings, examination);
    find_odd_replies(findings, &examination->readout);
    find_reads_that_write(findings, examination);
    find_line_problems(findings, examination);
    find_cycle(findings, examination);
    return findings;
}
