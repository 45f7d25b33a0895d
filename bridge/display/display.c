/* A display's making, what it starts out with, and the answers to questions about it. */
#include "record.h"
#include "util/memory.h"

#include <stdlib.h>

/* ---- Its making and its model ---- */

struct display *display_new(const struct display_context *context, int id,
                            const struct sicp_model *model, usec_t now)
{
    struct display *display = memory_new(sizeof *display);
    *display = (struct display){.context = context, .id = id, .model_is_configured = model};
    display->power = power_make(&display->values, &display->presence, &context->warm_up);
    values_set_model(&display->values, model ? model : context->stand_in, now);
    if (!display->values.life_sign) {
        /* Nothing can be asked, so wait for a command's answer. */
        display->presence.state = DISPLAY_OFFLINE;
    }
    return display;
}

void display_free(struct display *display, usec_t now)
{
    record_announce(display, DISPLAY_LEAVING, now);
    values_free(&display->values);
    free(display);
}

int display_id(const struct display *display)
{
    return display->id;
}

const struct sicp_model *display_model(const struct display *display)
{
    return display->values.model;
}

bool display_model_is_configured(const struct display *display)
{
    return display->model_is_configured;
}

bool display_is_identified(const struct display *display)
{
    return display->values.model != display->context->stand_in;
}

void display_set_model(struct display *display, const struct sicp_model *model, usec_t now)
{
    values_set_model(&display->values, model, now);
    display->power.life = LIFE_UNSEEN;
    record_announce(display, DISPLAY_REMODELLED, now);
    record_announce(display, DISPLAY_CHANGED, now);
}

void display_configure(struct display *display, const struct sicp_model *model, bool is_configured,
                       usec_t now)
{
    display->model_is_configured = is_configured;
    if (model == display->values.model) {
        return;
    }
    if (!sicp_model_life_sign(model) && display->presence.state == DISPLAY_PENDING) {
        display->presence.state = DISPLAY_OFFLINE;
    }
    display->presence.misses = 0; /* they may have been the last model's fault */
    display_set_model(display, model, now);
    display_doubt_all(display, now);
}

/* ---- Values ---- */

void display_inherit(struct display *display, const struct sicp_property *property, int value,
                     usec_t now)
{
    record_set_value(display, property, value, now);
}

void display_restore(struct display *display, const struct sicp_property *property, int value,
                     usec_t now)
{
    if (values_is_learnt(&display->values, property)) {
        return;
    }
    if (sicp_property_is_power(property)) {
        power_recall(&display->power, value, now);
        values_recall(&display->values, property, display_power(display));
    } else if (!property->read) {
        values_recall(&display->values, property, value);
    }
    record_announce(display, DISPLAY_CHANGED, now);
}

int display_value(const struct display *display, const struct sicp_property *property)
{
    return values_get(&display->values, property);
}

const struct freshness *display_freshness(const struct display *display)
{
    return display->values.freshness;
}

const struct sicp_property *display_life_sign(const struct display *display)
{
    return display->values.life_sign;
}

usec_t display_life_sign_due(const struct display *display, usec_t period)
{
    if (!display->values.life_sign) {
        return NEVER;
    }
    const struct freshness *life_sign =
        values_freshness(&display->values, display->values.life_sign);
    bool backs_off = display->presence.state == DISPLAY_OFFLINE && life_sign->doubted_at != NEVER;
    return backs_off ? freshness_doubted_at(life_sign) : freshness_due(life_sign, period);
}

void display_doubt_all(struct display *display, usec_t now)
{
    values_doubt_all(&display->values, now);
}

/* ---- Power ---- */

int display_power(const struct display *display)
{
    return power_value(&display->power);
}

int display_proven_power(const struct display *display)
{
    return power_state_is_presumed(&display->power.state) ? SICP_UNKNOWN : display_power(display);
}

enum display_phase display_phase(const struct display *display)
{
    return power_phase(&display->power);
}

const char *display_phase_name(enum display_phase phase)
{
    static const char *const names[] = {[DISPLAY_PHASE_UNREACHABLE] = "unreachable",
                                        [DISPLAY_PHASE_OFF] = "off",
                                        [DISPLAY_PHASE_STARTING] = "starting",
                                        [DISPLAY_PHASE_ON] = "on"};
    return names[phase];
}

enum display_readiness display_readiness(const struct display *display)
{
    return power_readiness(&display->power);
}

enum display_habit display_habit(const struct display *display)
{
    return display->power.habit;
}

usec_t display_settles_at(const struct display *display)
{
    return display->power.state.until;
}

bool display_may_be_heading(const struct display *display, int value, usec_t now)
{
    return power_may_be_heading(&display->power, value, now);
}

/* ---- Presence ---- */

enum display_presence display_presence(const struct display *display)
{
    return display->presence.state;
}

unsigned display_misses(const struct display *display)
{
    return display->presence.misses;
}

unsigned display_silences(const struct display *display)
{
    return display->presence.silences;
}

bool display_is_answering(const struct display *display)
{
    return presence_is_answering(&display->presence);
}

usec_t display_heard_at(const struct display *display)
{
    return display->presence.heard_at;
}
