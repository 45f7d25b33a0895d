/* Findings about what the display is, and about its reads. */
#include "finding.h"
#include "findings.h"
#include "sicp/value.h"

#include <string.h>

#define RECIPE "\"Dropping a read\" in adding-a-model.md"

static void find_identity(cJSON *findings, const struct examination *examination)
{
    const struct survey *survey = &examination->survey;
    bool is_off = survey_power(survey) == SICP_OFF;
    if (!survey->heard && !examination->cut_short) {
        finding_add(
            findings, "unanswered",
            "No read had a reply. It may be silent in standby%s; or the cable, the Set ID or the "
            "baud rate is wrong.",
            examination->options.model ? " or another model" : "");
    } else if (survey->heard && !survey->model && !examination->cut_short) {
        finding_add(findings, "unknown_model", "%s Name the model with --model to try its reads.",
                    survey_power(survey) == SICP_ON
                        ? "It is on, but does not answer like any known model."
                        : "Its model cannot be told, perhaps because it is off.");
    } else if (survey_assumes_model(survey, &examination->options)) {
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
            survey->model && !examination->options.model ? ", where it may pass for another model"
                                                         : "");
    }
    if (survey->taken_twice) {
        finding_add(findings, "changed_meanwhile",
                    "Its state changed while it was being read, so the reads were started again.");
    }
}

static void find_odd_replies(cJSON *findings, const struct survey *survey)
{
    struct text unlisted = {0};
    struct text misplaced = {0};
    struct text failed = {0};
    for (size_t i = 0; survey->model && i < survey->reads.count; i++) {
        const struct reading *reading = &survey->reads.items[i];
        enum answer_kind kind = reading->answer.kind;
        char item[128];
        text_format(item, sizeof item, "%s (%s)", reading_name(reading),
                    answer_format(&reading->answer).text);
        if (reading_is_unlisted(reading)) {
            text_append_item(reading_has_other_index(reading) ? &misplaced : &unlisted, item);
        } else if (kind != ANSWER_GIVEN && kind != ANSWER_UNASKED &&
                   survey_power(survey) != SICP_OFF) {
            text_append_item(&failed, reading_name(reading));
        }
    }
    finding_add_list(
        findings, "unlisted_values", "Values that the model does not list", &unlisted,
        "The bridge shows them as unknown. In a bug report, say what the display's own menu "
        "shows for each.");
    finding_add_list(findings, "other_index", "Replies for another index than was asked",
                     &misplaced, "The bridge takes each for the index that it carries.");
    finding_add_list(findings, "failed_reads", "Reads that gave no value", &failed,
                     survey_power(survey) == SICP_ON
                         ? "It may be another model; or see " RECIPE "."
                         : "It may be off, or another model; or see " RECIPE ".");
}

/* Whether every reply to this command is what firmware that ignored the R would give. */
static bool may_have_written(const struct readings *reads, const struct reading *reading)
{
    for (size_t i = 0; i < reads->count; i++) {
        const struct reading *other = &reads->items[i];
        if (strcmp(other->request.command, reading->request.command) == 0 &&
            (reading_value(other) == SICP_UNKNOWN ||
             reading_value(other) != reading_value_as_write(other))) {
            return false;
        }
    }
    return true;
}

static void find_reads_that_write(cJSON *findings, const struct examination *examination)
{
    const struct survey *survey = &examination->survey;
    struct text written = {0};
    struct text doubtful = {0};
    struct text skipped = {0};
    for (size_t i = 0; i < survey->reads.count; i++) {
        const struct reading *reading = &survey->reads.items[i];
        struct reading repeat = *reading;
        repeat.answer = survey->repeats[i];
        int before = reading_value(reading);
        int after = reading_value(&repeat);
        char item[160];
        if (before != SICP_UNKNOWN && before != after && after == reading_value_as_write(reading) &&
            after != SICP_UNKNOWN) {
            text_format(item, sizeof item, "%s (it was %s)", reading_name(reading),
                        sicp_value_format(reading->property, before, NULL).text);
            text_append_item(&written, item);
        } else if (may_have_written(&survey->reads, reading)) {
            text_format(item, sizeof item, "%s is %s", reading_name(reading),
                        sicp_value_format(reading->property, before, NULL).text);
            text_append_item(&doubtful, item);
        } else if (examination->options.plain_reads && reading_looks_like_write(reading)) {
            text_append_item(&skipped, reading_name(reading));
        }
    }
    finding_add_list(findings, "read_was_obeyed",
                     "Its firmware took a read for a write, and CHANGED", &written,
                     "Set that back, and see " RECIPE " before you run the bridge.");
    finding_add_list(
        findings, "read_may_write",
        "A read carries data that looks like a write, and its reply has that very value", &doubtful,
        "If it was so before, all is well. If not, the firmware took the read for a write: set "
        "it back, and see " RECIPE ".");
    finding_add_list(findings, "reads_left_out", "Left out, as their data looks like a write",
                     &skipped, "The bridge does poll them, unless the model drops them.");
}

void findings_add_reads(cJSON *findings, const struct examination *examination)
{
    find_identity(findings, examination);
    find_odd_replies(findings, &examination->survey);
    find_reads_that_write(findings, examination);
}
