/* The report as Markdown, for people. Tables are indented by four spaces, so that Markdown keeps
 * them as they are, and so that the settings can be pasted under a chain. */
#include "findings.h"
#include "settings_advice.h"
#include "sicp/value.h"

#include <string.h>

#define WIDTH 80

static double milliseconds(usec_t time)
{
    return usec_to_seconds(time) * 1000;
}

static void append_model(struct text *text, const struct examination *examination)
{
    const struct readout *readout = &examination->readout;
    const char *how =
        readout_assumes_model(readout, &examination->options) ? "assumed" : "identified";
    if (readout->model) {
        text_append(text, "    Model        %s, %s\n", readout->model->name,
                    examination->options.model ? "as given" : how);
    } else {
        text_append(text, "    Model        unknown\n");
    }
}

static void append_power(struct text *text, const struct examination *examination)
{
    const struct power_cycle *cycle = &examination->cycle;
    const char *said = examination->found_power == SICP_ON ? "found on" : "found off";
    text_append(text, "    Power        %s; ",
                examination->found_power == SICP_UNKNOWN ? "it did not say" : said);
    if (!cycle->changes[0].writes) {
        text_append(text, "not switched\n");
    } else if (!power_cycle_is_restored(cycle)) {
        text_append(text, "switched, and NOT SEEN to be back\n");
    } else {
        bool seen = cycle->changes[1].proof != PROOF_ACKNOWLEDGED;
        const char *way = cycle->start == SICP_ON ? "off and on again" : "on and off again";
        text_append(text, "%s %s\n", seen ? "switched" : "told to switch", way);
    }
}

static void append_summary(struct text *text, const struct examination *examination)
{
    const struct examine_options *options = &examination->options;
    const struct traffic *traffic = &examination->traffic;
    const struct gap_search *gaps = &examination->readout.gaps;
    text_append(text, "# Display %d, examined by sicp2mqtt " SICP2MQTT_VERSION "\n\n", options->id);
    append_model(text, examination);
    append_power(text, examination);
    text_append(text, "    Line         %s, %d baud; %u requests, %u replies\n",
                options->over_tcp ? "a serial server" : "a serial device", options->baud,
                traffic->requests, traffic->replies);
    if (traffic->replies) {
        text_append(text,
                    "    Reply time   %.1f to %.1f ms, median %.1f; %.1f of it is the wire's\n",
                    milliseconds(traffic->times[0]), milliseconds(traffic->slowest),
                    milliseconds(traffic->times[traffic->time_count / 2]),
                    milliseconds(sicp_frame_duration(options->baud)));
    }
    if (gaps->measured) {
        usec_t least = gaps->samples[gaps->least].pause;
        text_append(text, "    Least pause  %.0f ms%s\n", milliseconds(least),
                    least && !gaps->least ? " or less" : "");
    } else if (traffic->replies) {
        text_append(text, "    Least pause  not measured\n");
    }
}

static void append_bullet(struct text *text, const char *words)
{
    size_t column = 1;
    text_append(text, "-");
    while (*words) {
        size_t length = strcspn(words, " ");
        if (column > 1 && column + 1 + length > WIDTH) {
            text_append(text, "\n ");
            column = 1;
        }
        text_append(text, " %.*s", (int)length, words);
        column += 1 + length;
        words += length + strspn(words + length, " ");
    }
    text_append(text, "\n");
}

static void append_findings(struct text *text, const struct examination *examination)
{
    cJSON *findings = findings_list(examination);
    text_append(text, "\n## Findings\n\n");
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        append_bullet(text, json_get_string(finding, "text"));
    }
    if (!findings->child) {
        append_bullet(text, "Every read gave a value that the model lists, and the line is clean.");
    }
    cJSON_Delete(findings);
}

static void append_settings(struct text *text, const struct examination *examination)
{
    const struct examine_options *options = &examination->options;
    const struct sicp_model *model = examination->readout.model;
    struct settings_advice advice = settings_advice_for(examination);
    if (!advice.count) {
        return;
    }
    text_append(text, "\n## Settings to use\n\nFor its chain, below `port`:\n\n");
    if (options->baud != options->default_baud) {
        text_append(text, "    baud: %d\n", options->baud);
    }
    for (const struct advised_setting *at = advice.items; at < advice.items + advice.count; at++) {
        text_append(text, "    %s: %-*s  # %s\n", at->key, 18 - (int)strlen(at->key), at->value,
                    at->reason);
    }
    text_append(text, "    displays:\n      - {id: %d%s%s}\n", options->id,
                model ? ", model: " : "", model ? model->name : "");
    if (!options->power_cycle) {
        text_append(text, "\nTo check `warm_up` and standby too, add `--power-cycle --yes`.\n");
    }
}

/* The reply, its time and its meaning, to the end of the line. */
static void append_answer(struct text *text, const struct exchange_record *record)
{
    const struct exchange_answer *answer = &record->answer;
    int value = record_value(record);
    text_append(text, "%s  %s", sicp_frame_format(&record->request).text,
                answer_format(answer).text);
    if (answer_is_reply(answer)) {
        text_append(text, " %6.1f ms", milliseconds(answer->time));
    }
    if (value != SICP_UNKNOWN) {
        text_append(text, "  %s", sicp_value_format(record->property, value, NULL).text);
    } else if (record_is_unlisted(record)) {
        text_append(text, record_has_other_index(record) ? "  ANOTHER INDEX" : "  NOT LISTED");
    }
    if (record->tries > 1) {
        text_append(text, "  (%d tries)", record->tries);
    }
    text_append(text, "\n");
}

static void append_records(struct text *text, const char *title,
                           const struct exchange_records *records, bool named)
{
    int width = 0;
    if (records_count(records, ANSWER_UNASKED) == records->count) {
        return;
    }
    for (size_t i = 0; named && i < records->count; i++) {
        int length = (int)strlen(record_name(&records->items[i])) + 2;
        width = length > width ? length : width;
    }
    text_append(text, "\n## %s\n\n", title);
    for (size_t i = 0; i < records->count; i++) {
        text_append(text, "    %-*s", width, named ? record_name(&records->items[i]) : "");
        append_answer(text, &records->items[i]);
    }
}

static void append_pauses(struct text *text, const struct gap_search *gaps)
{
    if (gaps->samples[0].tries) {
        text_append(text, "\n## Pauses between a reply and the next read\n\n");
    }
    for (const struct gap_sample *at = gaps->samples; at < gaps->samples + gaps->count; at++) {
        if (at->tries) {
            text_append(text, "    %4.0f ms  %d of %d lost\n", milliseconds(at->pause), at->lost,
                        at->tries);
        }
    }
}

static void append_change(struct text *text, const struct power_change *change)
{
    if (!change->event_count) {
        return;
    }
    text_append(
        text, "\n## Switching %s\n\nEach answer holds until the same request is listed again.\n\n",
        change->target == SICP_ON ? "on" : "off");
    for (size_t i = 0; i < change->event_count; i++) {
        struct exchange_record event = change->events[i];
        event.tries = 1;
        text_append(text, "    %5.1f s  ",
                    usec_to_seconds(event.answer.asked_at - change->started_at));
        append_answer(text, &event);
    }
    if (change->events_dropped) {
        text_append(text, "    and %zu more\n", change->events_dropped);
    }
}

char *examine_text(const struct examination *examination)
{
    const struct readout *readout = &examination->readout;
    const struct power_cycle *cycle = &examination->cycle;
    bool named = readout->model != NULL;
    struct text text = {0};
    append_summary(&text, examination);
    append_findings(&text, examination);
    append_settings(&text, examination);
    if (!readout->replied || (named && !examination->options.model)) {
        append_records(&text, readout->replied ? "Identification" : "Reads", &readout->probes,
                       false);
    }
    append_records(&text, "Reads", &readout->reads, named);
    append_pauses(&text, &readout->gaps);
    for (size_t i = 0; i < cycle->change_count; i++) {
        append_change(&text, &cycle->changes[i]);
        if (cycle->changes[i].target == SICP_OFF) {
            append_records(&text, "Reads after OFF", &cycle->standby, named);
        }
    }
    return text.data;
}
