#include "power_monitor.h"

static bool is_other(const struct reading *reading)
{
    return !reading_is_of_power(reading) && !reading_looks_like_write(reading);
}

static void choose_others(struct lookout *lookout, const struct survey *survey)
{
    const struct readings *reads = &survey->reads;
    for (size_t i = 0; i < reads->count; i++) {
        if (is_other(&reads->items[i]) && reads->items[i].answer.kind == ANSWER_GIVEN) {
            lookout->items[lookout->count++] = reads->items[i];
            return;
        }
    }
    /* None got a value. In a display that is not on, these may yet do so. */
    size_t limit = lookout->count + (survey_power(survey) == SICP_ON ? 0 : 2);
    for (size_t i = 0; i < reads->count && lookout->count < limit; i++) {
        if (is_other(&reads->items[i])) {
            lookout->items[lookout->count++] = reads->items[i];
        }
    }
}

void lookout_post(struct lookout *lookout, struct dialogue *dialogue, const struct survey *survey)
{
    lookout->count = 0;
    if (reading_is_of_power(&survey->reads.items[0])) {
        lookout->items[lookout->count++] = survey->reads.items[0];
    }
    choose_others(lookout, survey);
    for (size_t i = 0; i < lookout->count; i++) {
        lookout_check(lookout, dialogue, i);
    }
}

bool lookout_check(struct lookout *lookout, struct dialogue *dialogue, size_t position)
{
    struct reading *reading = &lookout->items[position];
    struct reading fresh = *reading;
    /* New silence may be a lost frame, and is tried again. Old silence needs no proof. */
    if (answer_is_reply(&reading->answer)) {
        dialogue_read(dialogue, &fresh, USUAL_PATIENCE);
    } else {
        fresh.answer = dialogue_ask(dialogue, &fresh.request, dialogue->pause, USUAL_PATIENCE);
    }
    if (fresh.answer.kind == ANSWER_UNASKED) {
        return false;
    }
    bool changed = reading_shows_change(reading, &fresh.answer);
    *reading = fresh;
    return changed;
}

int lookout_power(const struct lookout *lookout)
{
    const struct reading *first = &lookout->items[0];
    return reading_is_of_power(first) ? reading_value(first) : SICP_UNKNOWN;
}

bool lookout_has_others(const struct lookout *lookout)
{
    return lookout->count && is_other(&lookout->items[lookout->count - 1]);
}

bool lookout_gets_values(const struct lookout *lookout)
{
    for (size_t i = 0; i < lookout->count; i++) {
        if (is_other(&lookout->items[i]) && lookout->items[i].answer.kind == ANSWER_GIVEN) {
            return true;
        }
    }
    return false;
}

bool lookout_gets_replies(const struct lookout *lookout)
{
    for (size_t i = 0; i < lookout->count; i++) {
        if (answer_is_reply(&lookout->items[i].answer)) {
            return true;
        }
    }
    return false;
}
