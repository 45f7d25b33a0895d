#include "turns.h"

#include "sicp/codec.h"
#include "util/text.h"

#include <string.h>

bool turns_apply_to(const struct task_context *context, int id)
{
    return id > 0 && context->stagger->applies_to[id];
}

/* No built-in model has a key for power, but a model file may add one. */
bool turns_may_start(const struct sicp_property *property, int value)
{
    if (sicp_property_is_power(property)) {
        return value != SICP_OFF;
    }
    const char *key = property->type == SICP_ACTION && value != SICP_UNKNOWN
                          ? property->options.items[value].name
                          : "";
    return text_same_name(key, "power") || text_same_name(key, "power_on");
}

bool turns_seems_on(const struct display *display, usec_t now)
{
    return sicp_model_reads_power(display_model(display)) && display_is_answering(display) &&
           display_proven_power(display) == SICP_ON &&
           !display_power_is_pending(display, SICP_OFF, now);
}

bool turns_are_needed_for(const struct task_context *context, const struct sicp_frame *frame)
{
    const struct display *display = frame->mode == SICP_WRITE && turns_apply_to(context, frame->id)
                                        ? display_table_find(context->displays, frame->id)
                                        : NULL;
    const struct sicp_property *property =
        display ? sicp_decode_property(frame, display_model(display)) : NULL;
    return property && turns_may_start(property, sicp_decode_value(frame, property));
}

void turns_note_late_reply(const struct task_context *context, const struct sicp_frame *reply,
                           usec_t now)
{
    const struct sicp_property *power = sicp_model_power(context->settings->library->unidentified);
    if (reply->mode == SICP_REPLY && display_table_find(context->displays, reply->id) &&
        turns_apply_to(context, reply->id) && strcmp(reply->command, power->write) == 0) {
        context->stagger->on_turn(context->stagger->context, reply->id, now);
    }
}

bool turns_admit(const struct task_context *context, struct work *work, usec_t place,
                 struct moment *moment)
{
    const struct chain_stagger *stagger = context->stagger;
    work->takes_turn = turns_are_needed_for(context, &work->frame);
    return !work->takes_turn ||
           moment_has_come(moment,
                           stagger->turn_at(stagger->context, work->frame.id, place, moment->now));
}
