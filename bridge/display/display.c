/* Creating a display, changing its model, and the functions that read its state. */
#include "record.h"
#include "util/memory.h"
#include "util/text.h"

#include <stdlib.h>

/* ---- Creation and model ---- */

struct display *display_new(const struct display_context *context, int id,
                            const struct sicp_model *model, usec_t now)
{
    struct display *display = memory_new(sizeof *display);
    *display = (struct display){.context = context, .id = id, .model_is_configured = model};
    display->power = power_make(&display->values, &display->presence, &context->warm_up);
    values_set_model(&display->values, model ? model : context->fallback, now);
    if (!display->values.liveness) {
        /* Nothing can be asked, so wait for a command's answer. */
        display->presence.state = DISPLAY_OFFLINE;
    }
    return display;
}

void display_free(struct display *display, usec_t now)
{
    record_notify(display, DISPLAY_REMOVED, now);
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
    return display->values.model != display->context->fallback;
}

void display_set_model(struct display *display, const struct sicp_model *model, usec_t now)
{
    const struct sicp_property *old = display->values.liveness;
    const struct sicp_property *own = sicp_model_liveness_read(model);
    if (!old || !own || !text_equals(old->read, own->read)) {
        condition_restart(&display->condition, now, display->context->warm_up);
        display->power.liveness = LIVENESS_UNKNOWN;
    }
    const struct sicp_property *stand_in = display->condition.stand_in;
    stand_in = stand_in ? sicp_model_find(model, stand_in->name, NULL) : NULL;
    display->condition.stand_in = stand_in && stand_in->read ? stand_in : NULL;
    values_set_model(&display->values, model, now);
    record_notify(display, DISPLAY_MODEL_CHANGED, now);
    record_notify(display, DISPLAY_CHANGED, now);
}

void display_configure(struct display *display, const struct sicp_model *model, bool is_configured,
                       usec_t now)
{
    display->model_is_configured = is_configured;
    if (model == display->values.model) {
        return;
    }
    if (!sicp_model_liveness_read(model) && display->presence.state == DISPLAY_PENDING) {
        display->presence.state = DISPLAY_OFFLINE;
    }
    display->presence.misses = 0; /* the last model may have caused them */
    display_set_model(display, model, now);
    display_mark_all_stale(display, now);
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
        power_restore(&display->power, value, display->condition.refusals > 0, now);
        values_restore(&display->values, property, display_power(display));
    } else if (!property->read) {
        values_restore(&display->values, property, value);
    }
    record_notify(display, DISPLAY_CHANGED, now);
}

int display_value(const struct display *display, const struct sicp_property *property)
{
    return values_get(&display->values, property);
}

const struct freshness *display_freshness(const struct display *display)
{
    return display->values.freshness;
}

const struct sicp_property *display_liveness_read(const struct display *display)
{
    return display->values.liveness;
}

usec_t display_liveness_due(const struct display *display, usec_t period)
{
    if (!display->values.liveness) {
        return NEVER;
    }
    const struct freshness *liveness = values_freshness(&display->values, display->values.liveness);
    bool backs_off = display->presence.state == DISPLAY_OFFLINE && liveness->stale_at != NEVER;
    return backs_off ? freshness_stale_at(liveness) : freshness_due(liveness, period);
}

void display_mark_stale(struct display *display, const struct sicp_property *property, usec_t now)
{
    freshness_mark_stale(values_freshness(&display->values, property), now);
}

void display_mark_all_stale(struct display *display, usec_t now)
{
    values_mark_all_stale(&display->values, now);
}

usec_t display_refusing_since(const struct display *display)
{
    return display->presence.state == DISPLAY_ONLINE && condition_refuses_all(&display->condition)
               ? display->condition.refusing_since
               : NEVER;
}

bool display_seems_not_on(const struct display *display)
{
    return display->condition.refusals && !display->condition.stand_in &&
           values_freshness(&display->values, display->values.liveness)->has_worked;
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

enum display_off_behaviour display_off_behaviour(const struct display *display)
{
    return display->power.off_behaviour;
}

usec_t display_settles_at(const struct display *display)
{
    return display->power.state.until;
}

void display_restore_may_be_off(struct display *display, usec_t now)
{
    if (display->presence.state != DISPLAY_ONLINE) {
        display->power.may_stop_until = now + display->context->warm_up;
    }
}

bool display_power_is_pending(const struct display *display, int value, usec_t now)
{
    return power_is_pending(&display->power, value, now);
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

bool display_is_silent(const struct display *display, usec_t now)
{
    return presence_is_silent(&display->presence) &&
           !power_may_explain_silence(&display->power, now);
}

usec_t display_replied_at(const struct display *display)
{
    return display->presence.replied_at;
}
