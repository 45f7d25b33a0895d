/* Findings about switching off and on. */
#include "finding.h"
#include "findings.h"
#include "sicp/codec.h"
#include "sicp/value.h"

static const char *word_for(const struct transition *transition)
{
    return transition->target == SICP_ON ? "ON" : "OFF";
}

static void find_acknowledgments(cJSON *findings, const struct transition *transition)
{
    const char *word = word_for(transition);
    const struct answer *first = &transition->first_answer;
    const struct sicp_property *power = transition->events[0].property;
    if (transition->refusals) {
        finding_add(findings, "power_refused", "It refused %s: %d of the %d sent.", word,
                    transition->refusals, transition->writes);
    }
    if (first->kind == ANSWER_GIVEN &&
        !sicp_acknowledges(&first->reply, power, transition->target)) {
        finding_add(findings, "power_not_echoed", "It answers %s with %s, which is not its echo.",
                    word, answer_format(first).text);
    } else if (first->kind == ANSWER_SILENT && transition->proof != PROOF_NONE) {
        finding_add(findings, "power_unacknowledged", "The first %s had no acknowledgment.", word);
    }
    if (transition->obeyed_repeat) {
        finding_add(findings, "first_power_ignored",
                    "It acknowledged the first %s, but obeyed only when that was repeated.", word);
    } else if (transition->repeated_at != NEVER && transition->took != NEVER) {
        finding_add(
            findings, "power_repeated",
            "%s was repeated, as nothing had changed. Either it is slow, or it ignored the first, "
            "from which its time is counted.",
            word);
    }
}

static void find_arrival(cJSON *findings, const struct transition *transition)
{
    const char *word = word_for(transition);
    double took = usec_to_seconds(transition->took);
    if (transition->proof == PROOF_NONE) {
        finding_add(findings, "power_unconfirmed", "Nothing showed that it obeyed %s.", word);
    } else if (transition->proof == PROOF_ACKNOWLEDGED) {
        finding_add(findings, "power_unseen",
                    "It acknowledged %s, but its reads do not show whether it obeyed, or when.",
                    word);
    } else if (transition->proof == PROOF_SAID) {
        finding_add(findings, "no_values", "It came to say ON, but gave no other value.");
    } else if (transition->took != NEVER && transition->target == SICP_OFF) {
        finding_add(findings, "off_time", "Its reads showed it to be off within %.1f s of OFF.",
                    took);
    } else if (transition->took != NEVER) {
        finding_add(
            findings, "on_time",
            "Its reads showed it to be on within %.1f s of ON%s. Whether it takes settings by then "
            "was "
            "not tried.",
            took,
            transition->passed_silent && !transition->obeyed_repeat ? ", following a silence" : "");
    }
}

static void find_standby(cJSON *findings, const struct readings *standby)
{
    size_t given = readings_count(standby, ANSWER_GIVEN);
    size_t refused = readings_count(standby, ANSWER_REFUSED);
    if (given + refused) {
        finding_add(findings, "replies_in_standby",
                    "After OFF, of %zu reads it answered %zu, refused %zu and ignored %zu.",
                    standby->count, given, refused, standby->count - given - refused);
    } else if (standby->count) {
        finding_add(findings, "silent_in_standby", "It is silent in standby.");
    }
}

static void find_lost_settings(cJSON *findings, const struct readings *before,
                               const struct readings *after)
{
    struct text changed = {0};
    for (size_t i = 0; i < before->count; i++) {
        const struct reading *old = &before->items[i];
        const struct sicp_property *property = old->property;
        if (reading_value(old) == SICP_UNKNOWN || !property->write ||
            property->type == SICP_CLOCK) {
            continue;
        }
        for (const struct reading *now = after->items; now < after->items + after->count; now++) {
            if (now->property == property && now->answer.kind == ANSWER_GIVEN &&
                reading_value(now) != reading_value(old)) {
                char item[192];
                text_format(item, sizeof item, "%s (it was %s, and is %s)", property->name,
                            sicp_value_format(property, reading_value(old), NULL).text,
                            answer_format(&now->answer).text);
                text_append_item(&changed, item);
            }
        }
    }
    finding_add_list(findings, "settings_changed", "It came back with other settings", &changed,
                     "\"sicp2mqtt set\" puts them back.");
}

void findings_add_power_left(cJSON *findings, const struct cycle *cycle)
{
    const char *start = cycle->start == SICP_ON ? "on" : "off";
    if (!cycle_is_restored(cycle)) {
        finding_add(findings, "not_restored", "LOOK AT THE DISPLAY: it may not be %s, as it %s.%s",
                    start, cycle->is_assumed ? "seemed to be" : "was",
                    cycle->transition_count == 1
                        ? " Nothing showed that ON woke it, so no OFF was sent."
                        : "");
    } else if (cycle->transition_count == 2 && cycle->is_assumed &&
               cycle->transitions[0].proof != PROOF_SEEN && cycle->start == SICP_ON) {
        finding_add(findings, "assumed_on",
                    "It cannot say whether it is on, so ON was sent last. For one that is off, add "
                    "--is-off.");
    }
}

void findings_add_cycle(cJSON *findings, const struct examination *examination)
{
    const struct cycle *cycle = &examination->cycle;
    for (size_t i = 0; i < cycle->transition_count; i++) {
        const struct transition *transition = &cycle->transitions[i];
        if (transition->writes && !transition->cut_short) {
            find_acknowledgments(findings, transition);
            find_arrival(findings, transition);
        }
        if (transition->target == SICP_OFF) {
            find_standby(findings, &cycle->standby);
        }
    }
    find_lost_settings(findings, &examination->survey.reads, &cycle->afterwards);
}
