#include "loop/loop.h"

#include "util/clock.h"
#include "util/log.h"
#include "util/memory.h"
#include "util/text.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BACKLOG 64

struct watch {
    struct event *event;
    watch_callback *callback;
    void *context;
    usec_t due;
};

/* libevent would write to standard error itself, and so wait for whoever reads that. */
static void on_library_message(int severity, const char *message)
{
    log_write(severity == EVENT_LOG_ERR ? LOG_ERROR : LOG_WARNING, "libevent: %s", message);
    if (severity == EVENT_LOG_ERR) {
        log_finish(); /* libevent ends the process next */
    }
}

struct event_base *loop_new(void)
{
    event_set_log_callback(on_library_message);
    signal(SIGPIPE, SIG_IGN);
    struct event_config *config = event_config_new();
    event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NO_CACHE_TIME);
    struct event_base *loop = event_base_new_with_config(config);
    event_config_free(config);
    if (!loop) {
        perror("sicp2mqtt: cannot make an event loop");
        abort();
    }
    return loop;
}

static void break_loop(void *loop)
{
    event_base_loopbreak(loop);
}

static void mask_stop_signals(int how)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    pthread_sigmask(how, &signals, NULL);
}

void loop_defer_stop(void)
{
    mask_stop_signals(SIG_BLOCK);
}

void loop_run_until_stopped(struct event_base *loop)
{
    struct watch *terminate = watch_signal(loop, SIGTERM, break_loop, loop);
    struct watch *interrupt = watch_signal(loop, SIGINT, break_loop, loop);
    mask_stop_signals(SIG_UNBLOCK);
    event_base_dispatch(loop);
    watch_free(&terminate);
    watch_free(&interrupt);
    /* Stopping is brief, and a second signal would cut off the last messages to the broker. */
    signal(SIGTERM, SIG_IGN);
    signal(SIGINT, SIG_IGN);
}

void loop_run_for(struct event_base *loop, usec_t duration)
{
    struct watch *end = watch_timer(loop, break_loop, loop);
    watch_after(end, duration);
    event_base_dispatch(loop);
    watch_free(&end);
}

static void on_event(evutil_socket_t descriptor, short what, void *context)
{
    struct watch *watch = context;
    (void)descriptor;
    (void)what;
    watch->due = NEVER;
    watch->callback(watch->context);
}

static struct watch *new_watch(struct event_base *loop, int descriptor, short what,
                               watch_callback *callback, void *context)
{
    struct watch *watch = memory_new(sizeof *watch);
    *watch = (struct watch){event_new(loop, descriptor, what, on_event, watch), callback, context,
                            NEVER};
    return watch;
}

struct watch *watch_timer(struct event_base *loop, watch_callback *callback, void *context)
{
    return new_watch(loop, -1, 0, callback, context);
}

struct watch *watch_input(struct event_base *loop, int descriptor, watch_callback *callback,
                          void *context)
{
    struct watch *watch = new_watch(loop, descriptor, EV_READ | EV_PERSIST, callback, context);
    watch_pause(watch, false);
    return watch;
}

struct watch *watch_signal(struct event_base *loop, int number, watch_callback *callback,
                           void *context)
{
    struct watch *watch = new_watch(loop, number, EV_SIGNAL | EV_PERSIST, callback, context);
    watch_pause(watch, false);
    return watch;
}

void watch_at(struct watch *timer, usec_t time)
{
    timer->due = time;
    if (time == NEVER) {
        event_del(timer->event);
        return;
    }
    usec_t delay = usec_max(time - clock_now(), 0);
    event_add(timer->event, &(struct timeval){.tv_sec = (time_t)(delay / SECONDS(1)),
                                              .tv_usec = (suseconds_t)(delay % SECONDS(1))});
}

void watch_after(struct watch *timer, usec_t delay)
{
    watch_at(timer, clock_now() + delay);
}

void watch_within(struct watch *timer, usec_t delay)
{
    usec_t time = clock_now() + delay;
    if (time < timer->due) {
        watch_at(timer, time);
    }
}

void watch_pause(struct watch *input, bool paused)
{
    if (paused) {
        event_del(input->event);
    } else {
        event_add(input->event, NULL);
    }
}

void watch_free(struct watch **watch)
{
    if (*watch) {
        event_free((*watch)->event);
        free(*watch);
        *watch = NULL;
    }
}

/* Returns 0 if the port cannot be found out. */
static int bound_port(int descriptor)
{
    struct sockaddr_in6 address = {0}; /* also fits IPv4, whose port has the same offset */
    socklen_t size = sizeof address;
    int failed = getsockname(descriptor, (struct sockaddr *)&address, &size);
    return failed ? 0 : ntohs(address.sin6_port);
}

struct evconnlistener *loop_listen(struct event_base *loop, struct address *address,
                                   evconnlistener_cb accepted, void *context, struct error *error)
{
    char service[8];
    struct addrinfo *found = NULL;
    text_format(service, sizeof service, "%d", address->port);
    int failure =
        getaddrinfo(address->host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    struct evconnlistener *listener = NULL;
    int cause = 0;
    for (const struct addrinfo *at = found; at && !listener; at = at->ai_next) {
        listener = evconnlistener_new_bind(loop, accepted, context,
                                           LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC |
                                               LEV_OPT_REUSEABLE,
                                           BACKLOG, at->ai_addr, (int)at->ai_addrlen);
        cause = errno;
    }
    if (found) {
        freeaddrinfo(found);
    }
    if (!listener) {
        error_set(error,
                  "cannot listen on %s:%d: %s; choose a free port on an address of this "
                  "machine",
                  address->host, address->port, failure ? gai_strerror(failure) : strerror(cause));
        return NULL;
    }
    address->port = bound_port(evconnlistener_get_fd(listener));
    return listener;
}
