/* The libevent loop, with its timers, signals, descriptors and listening sockets. */
#ifndef SICP2MQTT_LOOP_LOOP_H
#define SICP2MQTT_LOOP_LOOP_H

#include "util/parse.h"

#include <event2/event.h>
#include <event2/listener.h>

/* Returns a loop with timers precise enough for a serial line. Makes the process ignore SIGPIPE. */
struct event_base *loop_new(void);

/* Keeps SIGTERM and SIGINT for loop_run_until_stopped(), so that a stop during the start is
 * orderly. */
void loop_defer_stop(void);

/* Runs until SIGTERM or SIGINT. */
void loop_run_until_stopped(struct event_base *loop);
void loop_run_for(struct event_base *loop, usec_t duration);

/*
 * A watch calls one function when its time or its signal has come, or its descriptor is readable.
 */
struct watch;
typedef void watch_callback(void *context);

struct watch *watch_timer(struct event_base *loop, watch_callback *callback, void *context);

/* The watch starts at once, and runs until it is paused or freed. It does not own `descriptor`. */
struct watch *watch_input(struct event_base *loop, int descriptor, watch_callback *callback,
                          void *context);

/* The watch starts at once. The signal gets its earlier handling back when the watch is freed. */
struct watch *watch_signal(struct event_base *loop, int number, watch_callback *callback,
                           void *context);

/* Sets a timer to a time of clock_now(), replacing any earlier one. NEVER cancels it. */
void watch_at(struct watch *timer, usec_t time);
void watch_after(struct watch *timer, usec_t delay);

/* Like watch_after(), but leaves a timer alone that is set to an earlier time. */
void watch_within(struct watch *timer, usec_t delay);
void watch_pause(struct watch *input, bool paused);

/* Frees `*watch`, which may be NULL or be running its callback, and sets it to NULL. */
void watch_free(struct watch **watch);

/* Listens for TCP connections. A port of 0 in `address` is replaced by the one that was free. */
struct evconnlistener *loop_listen(struct event_base *loop, struct address *address,
                                   evconnlistener_cb accepted, void *context, struct error *error);

#endif
