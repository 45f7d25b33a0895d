/*
 * A write that had no acknowledgment is soon repeated. One that had is left alone for long: a
 * display that boots may say OFF all the while, and a repeat would hide which write it obeyed.
 */
#include "power_change.h"

#include "sicp/codec.h"

#include <string.h>

#define LOOK_PERIOD MILLISECONDS(200)
#define QUICK_REPEAT SECONDS(2)
#define SLOW_REPEAT SECONDS(30)
#define LIMIT SECONDS(120)

/* A display may acknowledge the first ON and stay off. */
#define ACKNOWLEDGMENTS_TO_TRUST 2

struct run {
    struct transition *transition;
    struct dialogue *dialogue;
    struct lookout *lookout;
    enum leg leg;
    struct reading write; /* with its latest answer */
    usec_t written_at;
    usec_t changed_at;
    usec_t shown_at; /* since when the answers show the target, or NEVER */
    bool lacked_values;
    int looks_since_write;
};

static void record(struct transition *transition, const struct reading *reading)
{
    if (reading->answer.kind == ANSWER_UNASKED) {
        return;
    }
    if (transition->event_count < COUNT_OF(transition->events)) {
        transition->events[transition->event_count++] = *reading;
    } else {
        transition->events_dropped++;
    }
}

static void write_power(struct run *run)
{
    struct transition *transition = run->transition;
    struct dialogue *dialogue = run->dialogue;
    enum patience patience = transition->writes ? USUAL_PATIENCE : LONG_PATIENCE;
    struct answer answer = dialogue_ask(dialogue, &run->write.request, dialogue->pause, patience);
    if (answer.kind == ANSWER_UNASKED) {
        return;
    }
    bool is_news = answer.kind == ANSWER_GIVEN || answer.kind != run->write.answer.kind;
    if (transition->acknowledgments && !transition->changed &&
        answer.asked_at - run->written_at >= SLOW_REPEAT) {
        transition->repeated_at = answer.asked_at;
    }
    if (transition->writes == transition->refusals && answer.kind != ANSWER_REFUSED) {
        transition->first_answer = answer;
    }
    if (transition->writes++ == 0) {
        transition->started_at = answer.asked_at;
    }
    transition->refusals += answer.kind == ANSWER_REFUSED;
    transition->acknowledgments += answer.kind == ANSWER_GIVEN;
    run->write.answer = answer;
    run->written_at = answer.asked_at;
    run->looks_since_write = 0;
    if (is_news) {
        record(transition, &run->write);
    }
}

static bool shows_target(const struct run *run)
{
    int said = lookout_power(run->lookout);
    bool values = lookout_gets_values(run->lookout);
    if (run->transition->target == SICP_OFF) {
        return said == SICP_OFF || (said == SICP_UNKNOWN && !values);
    }
    return said == SICP_ON ? values || !lookout_has_others(run->lookout)
                           : said == SICP_UNKNOWN && values && run->lacked_values;
}

static void look(struct run *run, bool is_first)
{
    struct transition *transition = run->transition;
    struct lookout *lookout = run->lookout;
    usec_t changed_at = NEVER;
    for (size_t i = 0; i < lookout->count; i++) {
        bool changed = lookout_check(lookout, run->dialogue, i);
        if (changed) {
            changed_at = usec_min(changed_at, lookout->items[i].answer.asked_at);
        }
        if (changed || (is_first && lookout->items[i].answer.asked_at > transition->started_at)) {
            record(transition, &lookout->items[i]);
        }
    }
    if (changed_at != NEVER) {
        transition->obeyed_repeat |= !transition->changed && !run->looks_since_write &&
                                     transition->repeated_at == run->written_at;
        transition->changed = true;
        run->changed_at = changed_at;
    }
    run->looks_since_write++;
    run->lacked_values |= !lookout_gets_values(lookout);
    run->shown_at = shows_target(run) ? usec_min(run->shown_at, changed_at) : NEVER;
    transition->passed_silent |= !shows_target(run) && !lookout_gets_replies(lookout);
}

/* It answers, but nothing in its answers tells on from off. */
static bool is_inscrutable(const struct run *run)
{
    return lookout_power(run->lookout) == SICP_UNKNOWN && lookout_gets_values(run->lookout);
}

static enum proof proof_so_far(const struct run *run)
{
    const struct transition *transition = run->transition;
    /* Without this, a display that boots would pass for off, and one that shuts down for on. */
    bool heeded = transition->acknowledgments || (transition->changed && transition->writes &&
                                                  run->write.answer.kind != ANSWER_REFUSED);
    if (heeded && shows_target(run)) {
        return PROOF_SEEN;
    }
    return is_inscrutable(run) && transition->acknowledgments >= ACKNOWLEDGMENTS_TO_TRUST
               ? PROOF_ACKNOWLEDGED
               : PROOF_NONE;
}

static bool is_write_due(const struct run *run)
{
    const struct transition *transition = run->transition;
    usec_t wait = transition->changed ? 2 * SLOW_REPEAT : SLOW_REPEAT;
    if (!transition->acknowledgments || is_inscrutable(run) ||
        dialogue_is_stopping(run->dialogue)) {
        wait = QUICK_REPEAT;
    }
    return proof_so_far(run) == PROOF_NONE && dialogue_now(run->dialogue) - run->written_at >= wait;
}

static bool is_called_off(const struct run *run)
{
    bool may_end = run->leg == LEG_OUT || (run->leg == LEG_OUT_UNSURE && run->transition->changed);
    return dialogue_is_abandoned(run->dialogue) || (may_end && dialogue_is_stopping(run->dialogue));
}

static bool is_over(const struct run *run)
{
    usec_t now = dialogue_now(run->dialogue);
    usec_t settle = run->dialogue->options->settle;
    bool settled = now - usec_max(run->changed_at, run->written_at) >= settle ||
                   (run->leg == LEG_BACK && dialogue_is_stopping(run->dialogue));
    return is_called_off(run) || (settled && proof_so_far(run) != PROOF_NONE) ||
           now - run->transition->started_at >= LIMIT + settle;
}

static void show_progress(const struct run *run)
{
    const struct transition *transition = run->transition;
    const char *step = transition->target == SICP_ON ? "switching it on" : "switching it off";
    int seconds = (int)((dialogue_now(run->dialogue) - transition->started_at) / SECONDS(1));
    dialogue_progress(run->dialogue, step, "%d s, %s", seconds,
                      proof_so_far(run) == PROOF_NONE ? "waiting for a sign of that"
                                                      : "watching whether anything still changes");
}

static void conclude(const struct run *run)
{
    struct transition *transition = run->transition;
    transition->proof = proof_so_far(run);
    if (transition->proof == PROOF_NONE && transition->target == SICP_ON && transition->changed &&
        lookout_power(run->lookout) == SICP_ON) {
        transition->proof = PROOF_SAID;
    }
    transition->cut_short = dialogue_is_stopping(run->dialogue);
    if (transition->proof == PROOF_SEEN && run->shown_at != NEVER) {
        usec_t from =
            transition->obeyed_repeat ? transition->repeated_at : transition->first_answer.asked_at;
        transition->took = usec_max(run->shown_at - from, 0);
    }
}

void transition_run(struct transition *transition, struct dialogue *dialogue,
                    struct lookout *lookout, int target, enum leg leg)
{
    const struct examine_options *options = dialogue->options;
    const struct sicp_model *model =
        options->model ? options->model : options->library->unidentified;
    const struct sicp_property *power = sicp_model_power(model);
    usec_t now = dialogue_now(dialogue);
    *transition = (struct transition){
        .target = target, .started_at = now, .repeated_at = NEVER, .took = NEVER};
    struct run run = {
        .transition = transition,
        .dialogue = dialogue,
        .lookout = lookout,
        .leg = leg,
        .write = {.property = power, .request = sicp_encode_write(options->id, power, target)},
        .written_at = now,
        .shown_at = NEVER,
        .lacked_values = !lookout_gets_values(lookout),
    };
    show_progress(&run);
    write_power(&run);
    for (look(&run, true); !is_over(&run); look(&run, false)) {
        show_progress(&run);
        dialogue_wait(dialogue, dialogue_now(dialogue) + LOOK_PERIOD);
        if (is_write_due(&run) && !is_called_off(&run)) {
            write_power(&run);
        }
    }
    conclude(&run);
}
