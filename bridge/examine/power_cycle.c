#include "power_cycle.h"

static void judge_start(struct cycle *cycle, const struct dialogue *dialogue,
                        const struct lookout *lookout)
{
    cycle->start = lookout_power(lookout);
    if (cycle->start != SICP_UNKNOWN) {
        return;
    }
    cycle->is_assumed = !dialogue->options->is_off;
    cycle->start = cycle->is_assumed && lookout_gets_values(lookout) ? SICP_ON : SICP_OFF;
    if (cycle->is_assumed && cycle->start == SICP_ON) {
        dialogue_progress(dialogue, "it does not say whether it is on, so it will be left on", "%s",
                          "");
    }
}

static const struct transition *go(struct cycle *cycle, struct dialogue *dialogue,
                                   struct lookout *lookout, int target, enum leg leg)
{
    struct transition *transition = &cycle->transitions[cycle->transition_count++];
    transition_run(transition, dialogue, lookout, target, leg);
    return transition;
}

static const struct transition *go_back(struct cycle *cycle, struct dialogue *dialogue,
                                        struct lookout *lookout)
{
    bool early = cycle->transitions[0].proof == PROOF_NONE;
    return go(cycle, dialogue, lookout, cycle->start, early ? LEG_BACK_EARLY : LEG_BACK);
}

static void read_in_standby(struct cycle *cycle, struct dialogue *dialogue,
                            const struct lookout *lookout, const struct survey *survey)
{
    survey_read_again(dialogue, survey, "trying every read in standby",
                      !lookout_gets_replies(lookout), &cycle->standby);
}

static void off_and_on(struct cycle *cycle, struct dialogue *dialogue, struct lookout *lookout,
                       const struct survey *survey)
{
    if (go(cycle, dialogue, lookout, SICP_OFF, LEG_OUT)->proof != PROOF_NONE) {
        read_in_standby(cycle, dialogue, lookout, survey);
    }
    if (cycle->transitions[0].writes && go_back(cycle, dialogue, lookout)->proof != PROOF_NONE) {
        survey_read_again(dialogue, survey, "checking that it kept its settings", false,
                          &cycle->afterwards);
    }
}

static void on_and_off(struct cycle *cycle, struct dialogue *dialogue, struct lookout *lookout,
                       struct survey *survey)
{
    const struct transition *out =
        go(cycle, dialogue, lookout, SICP_ON, cycle->is_assumed ? LEG_OUT_UNSURE : LEG_OUT);
    if (!out->writes || (cycle->is_assumed && !out->changed)) {
        return; /* It may have been on all along, with a broken wire or other commands. */
    }
    if (out->proof != PROOF_NONE && !dialogue_is_stopping(dialogue)) {
        survey_take(dialogue, survey);
    }
    if (out->proof != PROOF_NONE && !dialogue_is_stopping(dialogue)) {
        lookout_post(lookout, dialogue, survey);
    }
    if (go_back(cycle, dialogue, lookout)->proof != PROOF_NONE) {
        read_in_standby(cycle, dialogue, lookout, survey);
    }
}

void cycle_run(struct cycle *cycle, struct dialogue *dialogue, struct survey *survey)
{
    struct lookout lookout = {0};
    lookout_post(&lookout, dialogue, survey);
    judge_start(cycle, dialogue, &lookout);
    if (dialogue_is_stopping(dialogue)) {
        return;
    }
    if (cycle->start == SICP_ON) {
        off_and_on(cycle, dialogue, &lookout, survey);
    } else {
        on_and_off(cycle, dialogue, &lookout, survey);
    }
}

bool cycle_is_restored(const struct cycle *cycle)
{
    return !cycle->transitions[0].writes ||
           (cycle->transition_count == 2 && cycle->transitions[1].proof != PROOF_NONE);
}
