#include "hours.h"

#include "allowance.h"
#include "site/device.h"

#include <stdlib.h>
#include <string.h>

/* This bounds the file: in the long run, a display gets at most 96 periods a day. */
#define PERIOD_BURST 100
#define PERIOD_INTERVAL MINUTES(15)

#define REVIEW_PERIOD 60

/* While the database fails, this many wait. Time beyond them becomes unknown. */
#define MAX_ENDED 20000

struct counted_as {
    int power; /* may be SICP_UNKNOWN */
    bool has_problem;
    bool is_assumed;
};

struct display_hours {
    bool is_counted;
    struct counted_as counted_as;
    struct period_row period;
    bool is_mixed;
    int new_problems;
    usec_t allowance;
    int64_t unstored_on;
    int64_t on_in_batch; /* the part of `unstored_on` that is being stored */
};

void hours_free(struct hours *hours)
{
    free(hours->displays);
    free(hours->ended);
}

static struct display_hours *hours_of(struct hours *hours, const struct device *display)
{
    hours->displays = memory_grow(hours->displays, &hours->display_count,
                                  display->site->device_count, sizeof *hours->displays);
    return &hours->displays[display->index];
}

/* State keeps an OFF while the port is down or the display is lost, but nobody can vouch for it. */
static struct counted_as how_to_count(const struct device *display)
{
    const struct chain *chain = display->chain->engine;
    struct chain_view view = chain_view(chain, display->id);
    bool is_known = chain_port_is_open(chain) && view.presence != CHAIN_PENDING &&
                    view.phase != DISPLAY_PHASE_UNREACHABLE;
    return (struct counted_as){
        .power =
            is_known ? chain_value(chain, display->id, sicp_model_power(view.model)) : SICP_UNKNOWN,
        .has_problem = device_problem(display) != PROBLEM_NONE,
        .is_assumed = view.identified && !sicp_model_reads_power(view.model)};
}

/* ---- Periods ---- */

static void count_up_to(struct display_hours *display, int64_t second)
{
    struct period_row *period = &display->period;
    int seconds = (int)usec_max(second - period->start - period->length, 0);
    int on = display->counted_as.power == SICP_ON ? seconds : 0;
    period->length += seconds;
    period->on += on;
    period->off += display->counted_as.power == SICP_OFF ? seconds : 0;
    period->with_problem += display->counted_as.has_problem ? seconds : 0;
    period->is_assumed |= display->counted_as.is_assumed;
    display->unstored_on += on;
}

/* A period without a length is not kept, and hands its problems on to the next. */
static void end_period(struct hours *hours, struct display_hours *display, int64_t next_start)
{
    struct period_row *period = &display->period;
    if (period->length && hours->ended_count < MAX_ENDED) {
        if (hours->ended_count == hours->ended_capacity) {
            hours->ended = memory_grow(hours->ended, &hours->ended_capacity,
                                       2 * hours->ended_count + 16, sizeof *hours->ended);
        }
        hours->ended[hours->ended_count++] = *period;
    }
    struct period_row next = {.start = next_start,
                              .problems = period->length ? 0 : period->problems};
    memcpy(next.path, period->path, sizeof next.path);
    *period = next;
    display->is_mixed = false;
}

static void end_period_if_allowed(struct hours *hours, struct display_hours *display,
                                  int64_t second, usec_t now)
{
    count_up_to(display, second);
    if (!display->period.length ||
        allowance_spend(&display->allowance, PERIOD_BURST, PERIOD_INTERVAL, now)) {
        end_period(hours, display, second);
    } else {
        display->is_mixed = true;
    }
}

void hours_update(struct hours *hours, const struct device *device, int64_t second, usec_t now)
{
    struct display_hours *display = hours_of(hours, device);
    if (device_is_gone(device)) {
        if (display->is_counted) {
            count_up_to(display, second);
            end_period(hours, display, second);
        }
        display->is_counted = false;
        if (device->forgotten) {
            display->unstored_on = display->on_in_batch = 0;
        }
        return;
    }
    struct counted_as next = how_to_count(device);
    if (!display->is_counted) {
        display->is_counted = true;
        display->period = (struct period_row){.start = second};
        text_format(display->period.path, sizeof display->period.path, "%s", device->path);
    } else if (display->new_problems || next.power != display->counted_as.power ||
               next.has_problem != display->counted_as.has_problem) {
        end_period_if_allowed(hours, display, second, now);
    }
    display->counted_as = next;
    display->period.problems += display->new_problems;
    display->new_problems = 0;
}

void hours_count_problem(struct hours *hours, const struct device *display)
{
    hours_of(hours, display)->new_problems++;
}

void hours_review(struct hours *hours, int64_t second, usec_t now)
{
    if (llabs(second - hours->reviewed_at) < REVIEW_PERIOD) {
        return;
    }
    hours->reviewed_at = second;
    for (size_t i = 0; i < hours->display_count; i++) {
        struct display_hours *display = &hours->displays[i];
        if (display->is_counted && second - display->period.start >= SICP_SECONDS_PER_DAY) {
            count_up_to(display, second);
            end_period(hours, display, second);
        } else if (display->is_counted && display->is_mixed) {
            end_period_if_allowed(hours, display, second, now);
        }
    }
}

/* ---- The clock ---- */

void hours_restart(struct hours *hours, int64_t end, int64_t start)
{
    for (size_t i = 0; i < hours->display_count; i++) {
        if (hours->displays[i].is_counted) {
            count_up_to(&hours->displays[i], end);
            end_period(hours, &hours->displays[i], start);
        }
    }
}

static bool is_dated(const struct period_row *period)
{
    return date_time_is_set(SECONDS(period->start));
}

void hours_redate(struct hours *hours, int64_t jump)
{
    for (size_t i = 0; i < hours->ended_count; i++) {
        hours->ended[i].start += is_dated(&hours->ended[i]) ? 0 : jump;
    }
}

/* ---- Storing ---- */

static size_t count_dated(const struct hours *hours)
{
    size_t count = 0;
    while (count < hours->ended_count && is_dated(&hours->ended[count])) {
        count++;
    }
    return count;
}

void hours_copy_periods(struct hours *hours, int64_t second, struct rows *rows)
{
    size_t ended = count_dated(hours);
    rows->periods = arena_new(&rows->arena, ended + hours->display_count, sizeof *rows->periods);
    for (size_t i = 0; i < ended; i++) {
        rows->periods[rows->period_count++] = hours->ended[i];
    }
    for (size_t i = 0; i < hours->display_count; i++) {
        struct display_hours *display = &hours->displays[i];
        if (display->is_counted) {
            count_up_to(display, second);
        }
        struct period_row period = display->period;
        /* A problem that has just begun is stored with its event, and not minutes later. */
        period.length += !period.length && period.problems;
        if (display->is_counted && period.length && is_dated(&period)) {
            rows->periods[rows->period_count++] = period;
        }
    }
}

void hours_begin_batch(struct hours *hours, int64_t second, struct rows *rows)
{
    hours_copy_periods(hours, second, rows);
    hours->ended_in_batch = count_dated(hours);
    for (size_t i = 0; i < hours->display_count; i++) {
        hours->displays[i].on_in_batch = hours->displays[i].unstored_on;
    }
}

int64_t hours_total_on(const struct hours *hours, const struct device *display)
{
    const struct display_hours *own =
        display->index < hours->display_count ? &hours->displays[display->index] : NULL;
    if (!own || (!own->is_counted && !own->on_in_batch)) {
        return display->seconds_on;
    }
    return usec_max(display->seconds_on, 0) + own->on_in_batch;
}

void hours_stored(struct hours *hours, struct site *site)
{
    hours->ended_count -= hours->ended_in_batch;
    if (hours->ended_count) {
        memmove(hours->ended, hours->ended + hours->ended_in_batch,
                hours->ended_count * sizeof *hours->ended);
    }
    hours->ended_in_batch = 0;
    FOR_EACH_DEVICE (device, site) {
        struct display_hours *display = hours_of(hours, device);
        site_raise_usage(device, hours_total_on(hours, device));
        display->unstored_on -= display->on_in_batch;
        display->on_in_batch = 0;
    }
}
