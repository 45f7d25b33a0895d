/* Starts the scheduler's work on the wire, and hands each outcome to its display and its task. */
#ifndef SICP2MQTT_CHAIN_CORE_DISPATCH_H
#define SICP2MQTT_CHAIN_CORE_DISPATCH_H

#include "scheduler.h"

struct dispatch;

/* The dispatcher owns none of its arguments. `miss_observer` is the task whose on_miss() is called
 * for every miss. Release the dispatcher with free(). */
struct dispatch *dispatch_new(const struct task_context *context, struct wire *wire,
                              struct scheduler *scheduler, struct task *miss_observer);

/* Returns true if `frame` is to be written now. */
bool dispatch_advance(struct dispatch *dispatch, struct moment *moment,
                      uint8_t frame[SICP_FRAME_SIZE]);
void dispatch_receive(struct dispatch *dispatch, const uint8_t *bytes, size_t count, usec_t now);

/* Lets the exchange in flight run out without effect, if it is with this display. */
void dispatch_detach(struct dispatch *dispatch, const struct display *display);

/* The port is gone: drops the exchange in flight. */
void dispatch_abort(struct dispatch *dispatch, usec_t now);

/* Fills in every counter but `queued`. */
struct chain_stats dispatch_stats(const struct dispatch *dispatch);

#endif
