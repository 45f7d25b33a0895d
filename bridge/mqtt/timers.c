#include "timers.h"

struct timer {
    struct timer *next;
    struct timers *timers;
    void (*callback)(void *context);
    void *context;
    usec_t due;
};

struct timer *timer_new(struct timers *timers, void (*callback)(void *context), void *context)
{
    struct timer *timer = arena_new(&timers->arena, 1, sizeof *timer);
    *timer = (struct timer){timers->first, timers, callback, context, NEVER};
    timers->first = timer;
    return timer;
}

usec_t timer_now(const struct timer *timer)
{
    return timer->timers->driver->now();
}

static struct timer *earliest(const struct timers *timers)
{
    struct timer *found = timers->first;
    for (struct timer *timer = found->next; timer; timer = timer->next) {
        found = timer->due < found->due ? timer : found;
    }
    return found;
}

void timer_at(struct timer *timer, usec_t time)
{
    timer->due = time;
    timer->timers->driver->wake_at(earliest(timer->timers)->due);
}

void timer_after(struct timer *timer, usec_t delay)
{
    timer_at(timer, timer_now(timer) + delay);
}

void timer_within(struct timer *timer, usec_t delay)
{
    usec_t time = timer_now(timer) + delay;
    if (time < timer->due) {
        timer_at(timer, time);
    }
}

void timers_advance(struct timers *timers)
{
    struct timer *timer = earliest(timers);
    if (timer->due <= timer_now(timer)) {
        timer->due = NEVER;
        timer->callback(timer->context);
    }
    timers->driver->wake_at(earliest(timers)->due);
}
