#include "reading.h"

#include "sicp/codec.h"

static void find(struct findings *findings, const struct sicp_property *property, int value)
{
    findings->items[findings->count++] = (struct finding){property, value};
}

static void judge_failure(const struct sicp_property *property, struct values *values,
                          const char *what, struct findings *findings)
{
    if (freshness_count_failure(values_freshness(values, property))) {
        find(findings, property, SICP_UNKNOWN);
        error_set(&findings->complaint,
                  "%s is unknown: the display %s. If that stays so, check its model (now %s)",
                  property->name, what, values->model->name);
    }
}

static void judge_answer(const struct display_reading *reading, struct values *values, usec_t now,
                         struct findings *findings)
{
    const struct sicp_property *property = reading->property;
    int value = sicp_decode_value(reading->reply, property);
    if (property->type != SICP_CLOCK || !reading->routine ||
        !values_clock_runs_true(values, property, value, now)) {
        find(findings, property, value);
    }
    if (value != SICP_UNKNOWN) {
        values_freshness(values, property)->failures = 0;
        return;
    }
    freshness_count_failure(values_freshness(values, property));
    error_set(
        &findings->complaint,
        "%s is unknown: model %s does not list the value in %s. Check the model, or extend it",
        property->name, values->model->name, sicp_frame_format(reading->reply).text);
}

void reading_judge(const struct display_reading *reading, struct values *values, bool excused,
                   usec_t now, struct findings *findings)
{
    const struct sicp_property *property = reading->property;
    const struct sicp_frame *reply = reading->reply;
    findings->count = 0;
    findings->complaint.text[0] = '\0';
    if (!reply || reply->mode == SICP_REFUSAL) {
        /* Silence on the life sign is for presence to judge. */
        if (!excused && (reply || property != values->life_sign)) {
            judge_failure(property, values,
                          reply ? "refuses to read it" : "does not answer its read", findings);
        }
    } else if (sicp_has_index_of(reply, property)) {
        judge_answer(reading, values, now, findings);
    } else {
        const struct sicp_property *carried = sicp_decode_property(reply, values->model);
        if (carried) {
            find(findings, carried, sicp_decode_value(reply, carried));
        }
        judge_failure(property, values, "answers its read with another index", findings);
    }
}
