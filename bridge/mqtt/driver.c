#include "driver.h"

#include "connect/dialler.h"
#include "connect/inbox.h"
#include "connect/paho.h"
#include "loop/loop.h"
#include "mqtt/session.h"
#include "util/clock.h"

#include <stdlib.h>
#include <sys/random.h>

#define LONGEST_TURN MILLISECONDS(1) /* so that a flood leaves turns for the lines */

/* There is one, because connect/ has one connection in a process. */
static struct {
    struct event_base *loop;
    struct session *session;
    struct watch *timer;
    struct watch *inbox;
} driver;

static void wake_at(usec_t time)
{
    watch_at(driver.timer, time);
}

static void on_timer(void *unused)
{
    (void)unused;
    session_advance(driver.session);
}

static void on_inbox(void *unused)
{
    (void)unused;
    struct mqtt_event *event = NULL;
    for (usec_t end = clock_now() + LONGEST_TURN; clock_now() < end && (event = inbox_pop());) {
        session_receive(driver.session, event);
        free(event);
    }
    size_t dropped = inbox_pop_dropped();
    if (dropped) {
        log_write_kind(LOG_WARNING, "inbox",
                       "dropped %zu commands without a result: they come faster "
                       "than they can be refused. Stop whatever floods these topics",
                       dropped);
    }
}

struct session *session_new(struct event_base *loop, struct site *site)
{
    static const struct mqtt_driver functions = {.now = clock_now,
                                                 .wake_at = wake_at,
                                                 .dial = dialler_start,
                                                 .cancel_dial = dialler_cancel,
                                                 .publish = paho_publish,
                                                 .subscribe = paho_subscribe,
                                                 .unsubscribe = paho_unsubscribe,
                                                 .hang_up = paho_hang_up,
                                                 .disconnect = paho_disconnect};
    uint64_t instance = 0;
    if (getrandom(&instance, sizeof instance, GRND_NONBLOCK) < 0) {
        instance = (uint64_t)clock_now();
    }
    paho_prepare();
    driver.loop = loop;
    driver.inbox = watch_input(loop, inbox_open(), on_inbox, NULL);
    driver.timer = watch_timer(loop, on_timer, NULL);
    driver.session = session_open(&functions, site, instance);
    return driver.session;
}

void session_free(struct session *session)
{
    session_stop(session);
    while (session_is_stopping(session)) {
        event_base_loop(driver.loop, EVLOOP_ONCE);
    }
    session_close(session);
    inbox_close();
    watch_free(&driver.inbox);
    watch_free(&driver.timer);
}
