/* The report for people. Tables are indented by four, which Markdown keeps as it is, and which is
 * also where a chain's keys stand in a configuration. */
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
    const struct survey *survey = &examination->survey;
    const char *how =
        survey_assumes_model(survey, &examination->options) ? "assumed" : "identified";
    if (survey->model) {
        text_append(text, "    Model        %s, %s\n", survey->model->name,
                    examination->options.model ? "as given" : how);
    } else {
        text_append(text, "    Model        unknown\n");
    }
}

static void append_power(struct text *text, const struct examination *examination)
{
    const struct cycle *cycle = &examination->cycle;
    const char *said = examination->found_power == SICP_ON ? "found on" : "found off";
    text_append(text, "    Power        %s; ",
                examination->found_power == SICP_UNKNOWN ? "it did not say" : said);
    if (!cycle->transitions[0].writes) {
        text_append(text, "not switched\n");
    } else if (!cycle_is_restored(cycle)) {
        text_append(text, "switched, and NOT SEEN to be back\n");
    } else {
        bool seen = cycle->transitions[1].proof != PROOF_ACKNOWLEDGED;
        const char *way = cycle->start == SICP_ON ? "off and on again" : "on and off again";
        text_append(text, "%s %s\n", seen ? "switched" : "told to switch", way);
    }
}

static void append_summary(struct text *text, const struct examination *examination)
{
    const struct examine_options *options = &examination->options;
    const struct traffic *traffic = &examination->traffic;
    const struct pauses *pauses = &examination->survey.pauses;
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
    if (pauses->measured) {
        usec_t least = pauses->trials[pauses->least].pause;
        text_append(text, "    Least pause  %.0f ms%s\n", milliseconds(least),
                    least && !pauses->least ? " or less" : "");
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
    const struct sicp_model *model = examination->survey.model;
    struct advice advice = advice_for(examination);
    if (!advice.count) {
        return;
    }
    text_append(text, "\n## Settings to use\n\nFor its chain, below `port`:\n\n");
    if (options->baud != options->default_baud) {
        text_append(text, "    baud: %d\n", options->baud);
    }
    for (const struct setting *at = advice.items; at < advice.items + advice.count; at++) {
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
static void append_answer(struct text *text, const struct reading *reading)
{
    const struct answer *answer = &reading->answer;
    int value = reading_value(reading);
    text_append(text, "%s  %s", sicp_frame_format(&reading->request).text,
                answer_format(answer).text);
    if (answer_is_reply(answer)) {
        text_append(text, " %6.1f ms", milliseconds(answer->time));
    }
    if (value != SICP_UNKNOWN) {
        text_append(text, "  %s", sicp_value_format(reading->property, value, NULL).text);
    } else if (reading_is_unlisted(reading)) {
        text_append(text, reading_has_other_index(reading) ? "  ANOTHER INDEX" : "  NOT LISTED");
    }
    if (reading->tries > 1) {
        text_append(text, "  (%d tries)", reading->tries);
    }
    text_append(text, "\n");
}

static void append_readings(struct text *text, const char *title, const struct readings *readings,
                            bool named)
{
    int width = 0;
    if (readings_count(readings, ANSWER_UNASKED) == readings->count) {
        return;
    }
    for (size_t i = 0; named && i < readings->count; i++) {
        int length = (int)strlen(reading_name(&readings->items[i])) + 2;
        width = length > width ? length : width;
    }
    text_append(text, "\n## %s\n\n", title);
    for (size_t i = 0; i < readings->count; i++) {
        text_append(text, "    %-*s", width, named ? reading_name(&readings->items[i]) : "");
        append_answer(text, &readings->items[i]);
    }
}

static void append_pauses(struct text *text, const struct pauses *pauses)
{
    if (pauses->trials[0].tries) {
        text_append(text, "\n## Pauses between a reply and the next read\n\n");
    }
    for (const struct trial *at = pauses->trials; at < pauses->trials + pauses->count; at++) {
        if (at->tries) {
            text_append(text, "    %4.0f ms  %d of %d lost\n", milliseconds(at->pause), at->lost,
                        at->tries);
        }
    }
}

static void append_transition(struct text *text, const struct transition *transition)
{
    if (!transition->event_count) {
        return;
    }
    text_append(
        text, "\n## Switching %s\n\nEach answer holds until the same request is listed again.\n\n",
        transition->target == SICP_ON ? "on" : "off");
    for (size_t i = 0; i < transition->event_count; i++) {
        struct reading event = transition->events[i];
        event.tries = 1;
        text_append(text, "    %5.1f s  ",
                    usec_to_seconds(event.answer.asked_at - transition->started_at));
        append_answer(text, &event);
    }
    if (transition->events_dropped) {
        text_append(text, "    and %zu more\n", transition->events_dropped);
    }
}

char *examine_text(const struct examination *examination)
{
    const struct survey *survey = &examination->survey;
    const struct cycle *cycle = &examination->cycle;
    bool named = survey->model != NULL;
    struct text text = {0};
    append_summary(&text, examination);
    append_findings(&text, examination);
    append_settings(&text, examination);
    if (!survey->heard || (named && !examination->options.model)) {
        append_readings(&text, survey->heard ? "Identification" : "Reads", &survey->probes, false);
    }
    append_readings(&text, "Reads", &survey->reads, named);
    append_pauses(&text, &survey->pauses);
    for (size_t i = 0; i < cycle->transition_count; i++) {
        append_transition(&text, &cycle->transitions[i]);
        if (cycle->transitions[i].target == SICP_OFF) {
            append_readings(&text, "Reads after OFF", &cycle->standby, named);
        }
    }
    return text.data;
}
