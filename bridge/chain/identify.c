/*
 * Telling a display's model from the harmless reads that it answers:
 *
 *     CTS                 sirius
 *     FCD                 ctouch
 *     PWS and TPS         dk-ts
 *     PWS and VOS only    one of the three PA models, which cannot be told apart
 *
 * A display may meet an unknown command with ERROR or with silence, and silence may also be a lost
 * frame, so it counts only when repeated.
 */
#include "chain/internal.h"

#include "sicp/codec.h"

#include <string.h>

#define CERTAIN_DOUBT 3
#define MAX_GARBLES 12
#define NO_PROBE PROBE_COUNT

struct sicp_frame probe_frame(int id, enum probe probe)
{
    static const char *const commands[PROBE_COUNT] = {
        [PROBE_POWER] = "PWS", [PROBE_VOLUME] = "VOS",      [PROBE_COLOR] = "FCD",
        [PROBE_CLOCK] = "CTS", [PROBE_TEMPERATURE] = "TPS",
    };
    return sicp_frame_make(id, commands[probe], SICP_READ, "0000");
}

void identify_start(struct display *display)
{
    struct identification *state = &display->identification;
    state->active = state->wanted;
    state->due = NEVER;
    state->garbles = 0;
    memset(state->answered, 0, sizeof state->answered);
    memset(state->doubts, 0, sizeof state->doubts);
}

void identify_again(struct display *display, usec_t when)
{
    if (display->identification.wanted) {
        display->identification.due = when;
    }
}

/* Either the next probe, or the conclusion. */
struct step {
    enum probe probe;
    const char *model;
};

static struct step step_among_power_readers(const struct identification *state)
{
    if (state->answered[PROBE_TEMPERATURE]) {
        /* No sirius is known to answer PWS, so one try at its mark is enough. */
        return state->doubts[PROBE_CLOCK] ? (struct step){NO_PROBE, "dk-ts"}
                                          : (struct step){PROBE_CLOCK, NULL};
    }
    if (state->doubts[PROBE_TEMPERATURE] < CERTAIN_DOUBT) {
        return (struct step){PROBE_TEMPERATURE, NULL};
    }
    /* Failing TPS means something only in a display that answers other reads just now. */
    if (state->answered[PROBE_VOLUME]) {
        return (struct step){NO_PROBE, "pa-g"};
    }
    return (struct step){state->doubts[PROBE_VOLUME] < CERTAIN_DOUBT ? PROBE_VOLUME : NO_PROBE,
                         NULL};
}

static struct step next_step(const struct identification *state)
{
    static const enum probe marks[] = {PROBE_POWER, PROBE_CLOCK, PROBE_COLOR};
    if (state->answered[PROBE_CLOCK]) {
        return (struct step){NO_PROBE, "sirius"};
    }
    if (state->answered[PROBE_COLOR]) {
        return (struct step){NO_PROBE, "ctouch"};
    }
    if (state->answered[PROBE_POWER]) {
        return step_among_power_readers(state);
    }
    struct step step = {NO_PROBE, NULL};
    unsigned least = CERTAIN_DOUBT;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (state->doubts[marks[i]] < least) {
            least = state->doubts[marks[i]];
            step.probe = marks[i];
        }
    }
    return step;
}

static void adopt(struct chain *chain, struct display *display, const struct sicp_model *model)
{
    display_set_model(chain, display, model);
    if (strcmp(model->name, "pa-g") == 0) {
        chain_notice(chain, LOG_INFO, display->id,
                     "a PA series display. Its three models answer alike, so pa-g is assumed; "
                     "configure the model if it is pa or poe");
    } else {
        chain_notice(chain, LOG_INFO, display->id, "identified as %s", model->name);
    }
}

static void conclude(struct chain *chain, struct display *display, const char *name)
{
    struct identification *state = &display->identification;
    const struct sicp_library *library = chain->settings.library;
    const struct sicp_model *model = name ? sicp_library_find(library, name, NULL) : NULL;
    const struct sicp_model *rival = state->rival;
    bool has_model = display->model != library->unidentified;
    bool first_time = !state->tried;
    state->active = false;
    state->tried = true;
    state->rival = NULL;
    state->in_standby = power_of(display) == SICP_OFF || (!model && !has_model);

    if (model && has_model && model != display->model && model != rival) {
        state->rival = model; /* a change of model removes entities, so ask twice */
        identify_start(display);
    } else if (model && model != display->model) {
        adopt(chain, display, model);
    } else if (!model && !has_model) {
        if (first_time) {
            chain_notice(chain, LOG_INFO, display->id,
                         "answers, but its model cannot be told until it is switched on");
        }
        bool will_say_on = state->answered[PROBE_POWER] && power_of(display) == SICP_OFF;
        if (chain->settings.polling && !will_say_on) {
            identify_again(display, chain->now + chain->settings.poll[SICP_POLL_NORMAL]);
        }
    }
    chain_changed(chain, display);
}

bool identify_next(struct chain *chain, struct exchange *exchange)
{
    FOR_EACH_DISPLAY (display, chain) {
        struct identification *state = &display->identification;
        if (display->presence != CHAIN_ONLINE || power_is_warming(chain, display)) {
            continue;
        }
        if (state->due != NEVER && chain_is_due(chain, state->due)) {
            identify_start(display);
        }
        enum probe probe = state->active ? next_step(state).probe : NO_PROBE;
        if (probe != NO_PROBE) {
            bool last_chance = state->doubts[probe] == CERTAIN_DOUBT - 1 && !chain->scan.running;
            *exchange = (struct exchange){.purpose = FOR_IDENTIFICATION,
                                          .request = probe_frame(display->id, probe),
                                          .display = display,
                                          .probe = probe,
                                          .patience = last_chance ? WAIT_IF_SPARE : WAIT_BRIEFLY,
                                          .yields = true};
            return true;
        }
    }
    return false;
}

bool identify_excuse_garble(struct display *display)
{
    struct identification *state = &display->identification;
    if (state->garbles < MAX_GARBLES) {
        state->garbles++;
    }
    return state->garbles < MAX_GARBLES;
}

void identify_note(struct chain *chain, struct display *display, enum probe probe,
                   enum verdict verdict, const struct sicp_frame *reply)
{
    struct identification *state = &display->identification;
    if (!state->active || verdict == INTERRUPTED) {
        return;
    }
    if (verdict != ANSWERED) {
        state->doubts[probe] = verdict == REFUSED ? CERTAIN_DOUBT : state->doubts[probe] + 1;
    } else if (probe != PROBE_VOLUME || state->doubts[PROBE_TEMPERATURE]) {
        state->answered[probe] = true;
    }
    if (reply && probe == PROBE_POWER) {
        const struct sicp_model *any = chain->settings.library->unidentified;
        power_reported(chain, display, sicp_decode_value(reply, sicp_model_power(any)));
    }
    struct step step = next_step(state);
    if (step.probe == NO_PROBE) {
        conclude(chain, display, step.model);
    }
}
