/* Which frames may start a staggered display, and so must wait for its turn. The chain's
 * `struct chain_stagger` gives the turns, because a stagger may span chains. */
#ifndef SICP2MQTT_CHAIN_CORE_TURNS_H
#define SICP2MQTT_CHAIN_CORE_TURNS_H

#include "task.h"

/* A place that is ahead of all that wait. */
#define TURNS_FIRST_PLACE 0

bool turns_apply_to(const struct task_context *context, int id);

/* Whether a write of `value`, which may be SICP_UNKNOWN, may switch a display on. */
bool turns_may_start(const struct sicp_property *property, int value);

/* Whether the display has shown that it is on, and nothing since suggests that it is not. Its
 * remote control may still have switched it off after the last read. */
bool turns_seems_on(const struct display *display, usec_t now);

/* Whether the frame may start a staggered display. */
bool turns_are_needed_for(const struct task_context *context, const struct sicp_frame *frame);

/* A reply has come after its exchange. If it is to a write of power, a stalled line may only now
 * have delivered that write, so the stagger counts from now. */
void turns_note_late_reply(const struct task_context *context, const struct sicp_frame *reply,
                           usec_t now);

/* Whether `work` may go out now. If that takes the display's turn, `work` is marked so. `place` is
 * as for chain_place_in_stagger(). */
bool turns_admit(const struct task_context *context, struct work *work, usec_t place,
                 struct moment *moment);

#endif
