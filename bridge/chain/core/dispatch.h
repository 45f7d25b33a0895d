/* Puts the schedule's work on the wire, and hands each outcome to its display and its source. */
#ifndef SICP2MQTT_CHAIN_CORE_DISPATCH_H
#define SICP2MQTT_CHAIN_CORE_DISPATCH_H

#include "scheduler.h"

struct dispatch;

/* Owns none of its arguments. `overhearer` is the source that is told of silences. Release it with
 * free(). */
struct dispatch *dispatch_new(const struct source_context *context, struct wire *wire,
                              struct schedule *schedule, struct source *overhearer);

/* Returns true if `frame` is to be written now. */
bool dispatch_advance(struct dispatch *dispatch, struct moment *moment,
                      uint8_t frame[SICP_FRAME_SIZE]);
void dispatch_receive(struct dispatch *dispatch, const uint8_t *bytes, size_t count, usec_t now);

/* Lets the exchange in flight run out without effect, if it is with this display. */
void dispatch_disown(struct dispatch *dispatch, const struct display *display);

/* The port is gone: drops the exchange in flight. */
void dispatch_cut(struct dispatch *dispatch);

/* Fills in all but `queued`. */
struct chain_stats dispatch_stats(const struct dispatch *dispatch);

#endif
