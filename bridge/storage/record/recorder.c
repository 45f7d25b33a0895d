#include "recorder.h"

#include "events.h"
#include "hours.h"
#include "site/device.h"
#include "site/observer.h"
#include "site/snapshot.h"

#include <stdlib.h>

/* A time server corrects less than this gradually. More is a jump. */
#define CLOCK_JUMP SECONDS(2)

/* A process that was held up for longer has not watched the displays meanwhile. */
#define LONGEST_GAP SECONDS(30)

struct recorded_device {
    struct snapshot_digest digest;
    int64_t loaded_at; /* the device's `restored_at` as storage has left it, or 0 */
    bool is_dirty;     /* its snapshot is to be stored */
    bool is_in_batch;
};

struct recorder {
    struct site *site;
    struct observer *observer;
    struct events events;
    struct hours hours;
    struct recorded_device *devices; /* by index */
    size_t device_count;
    bool has_essentials;
    bool has_been_on_broker; /* as the site last had it */

    /* Hours are counted on the monotonic clock, and dated by adding this. */
    usec_t to_date;
    usec_t advanced_at;
};

static struct recorded_device *recorded(struct recorder *recorder, const struct device *device)
{
    recorder->devices = memory_grow(recorder->devices, &recorder->device_count,
                                    recorder->site->device_count, sizeof *recorder->devices);
    return &recorder->devices[device->index];
}

static int64_t second_at(const struct recorder *recorder, usec_t time)
{
    return (time + recorder->to_date) / SECONDS(1);
}

/* ---- Following the site ---- */

/* A port that is down is a problem of each of its displays. */
static void count_problem(struct recorder *recorder, const struct device *device)
{
    if (device->kind == DEVICE_DISPLAY) {
        hours_count_problem(&recorder->hours, device);
    } else if (device->kind == DEVICE_CHAIN && device_problem(device) == PROBLEM_PORT_DOWN) {
        for (int id = 1; id <= SICP_ID_MAX; id++) {
            const struct device *display = device->chain->displays[id];
            if (display && !device_is_gone(display)) {
                hours_count_problem(&recorder->hours, display);
            }
        }
    }
}

static void on_event(void *context, const struct site_event *event)
{
    struct recorder *recorder = context;
    if (event->kind == SITE_CHANGE) {
        events_add(&recorder->events, event->change);
    } else if (event->kind == SITE_PROBLEM_BEGAN && event->problem->device &&
               !event->problem->is_restored) {
        count_problem(recorder, event->problem->device);
    }
}

static void follow_clock(struct recorder *recorder, usec_t now)
{
    usec_t jump = site_date_time(recorder->site, now).since_epoch - (now + recorder->to_date);
    bool has_jumped = llabs(jump) > CLOCK_JUMP;
    bool was_held_up = now - recorder->advanced_at > LONGEST_GAP;
    int64_t end = second_at(recorder, was_held_up ? recorder->advanced_at : now);
    int64_t start = second_at(recorder, now);
    recorder->advanced_at = now;
    recorder->to_date += has_jumped ? jump : 0;
    if (has_jumped || was_held_up) {
        hours_restart(&recorder->hours, end, second_at(recorder, now));
    }
    if (has_jumped) {
        hours_redate(&recorder->hours, second_at(recorder, now) - start);
        events_redate(&recorder->events, jump);
    }
}

static void follow_device(struct recorder *recorder, const struct device *device, usec_t now)
{
    struct recorded_device *own = recorded(recorder, device);
    if (device->kind == DEVICE_DISPLAY) {
        hours_update(&recorder->hours, device, second_at(recorder, now), now);
    }
    /* Until a display has been asked, its stored snapshot says more than a new one would, unless
     * the broker has brought newer values. */
    if (device->kind == DEVICE_DISPLAY && own->loaded_at && own->loaded_at == device->restored_at &&
        !device_is_settled(device)) {
        return;
    }
    struct snapshot_digest digest = snapshot_digest(device);
    recorder->has_essentials |= digest.essential != own->digest.essential;
    own->is_dirty |= digest.essential != own->digest.essential || digest.rest != own->digest.rest;
    own->digest = digest;
}

void recorder_advance(struct recorder *recorder)
{
    const struct site *site = recorder->site;
    usec_t now = site->date_time_at;
    follow_clock(recorder, now);
    for (const struct device *device = NULL; (device = observer_next(recorder->observer));) {
        follow_device(recorder, device, now);
    }
    hours_review(&recorder->hours, second_at(recorder, now), now);
    recorder->has_essentials |= site->has_been_on_broker != recorder->has_been_on_broker;
    recorder->has_been_on_broker = site->has_been_on_broker;
}

bool recorder_has_events(const struct recorder *recorder)
{
    return events_are_due(&recorder->events);
}

bool recorder_has_essentials(const struct recorder *recorder)
{
    return recorder->has_essentials || recorder_has_events(recorder);
}

/* ---- Batches ---- */

static const char *keep_json(struct rows *rows, cJSON *document)
{
    char *text = json_finish(document);
    const char *kept = arena_copy_string(&rows->arena, text);
    free(text);
    return kept;
}

static void add_device(struct recorder *recorder, const struct device *device, struct rows *rows)
{
    struct recorded_device *own = recorded(recorder, device);
    struct device_row row = {.seconds_on = hours_total_on(&recorder->hours, device),
                             .is_described = own->is_dirty};
    own->is_in_batch = own->is_dirty;
    own->is_dirty = false;
    if (!row.is_described && row.seconds_on == device->seconds_on) {
        return;
    }
    text_format(row.path, sizeof row.path, "%s", device->path);
    if (row.is_described && !device_is_gone(device)) {
        row.name = arena_copy_string(&rows->arena, device_name(device).text);
    }
    if (row.is_described && !device->forgotten) {
        row.snapshot = keep_json(rows, snapshot_of_device(device));
    }
    rows->devices[rows->device_count++] = row;
}

void recorder_begin_batch(struct recorder *recorder, struct rows *rows)
{
    const struct site *site = recorder->site;
    rows->time = recorder->advanced_at + recorder->to_date;
    recorder->has_essentials = false;
    events_begin_batch(&recorder->events, rows);
    hours_begin_batch(&recorder->hours, rows->time / SECONDS(1), rows);
    rows->devices = arena_new(&rows->arena, site->device_count + 1, sizeof *rows->devices);
    rows->devices[rows->device_count++] =
        (struct device_row){.path = "bridge",
                            .seconds_on = -1,
                            .is_described = true,
                            .snapshot = keep_json(rows, snapshot_of_bridge(site))};
    for (const struct device *device = site->devices; device; device = device->next) {
        add_device(recorder, device, rows);
    }
}

void recorder_end_batch(struct recorder *recorder, bool is_stored)
{
    events_end_batch(&recorder->events, is_stored);
    if (is_stored) {
        hours_stored(&recorder->hours, recorder->site);
    }
    for (size_t i = 0; i < recorder->device_count; i++) {
        recorder->devices[i].is_dirty |= recorder->devices[i].is_in_batch && !is_stored;
    }
}

void recorder_note_loaded(struct recorder *recorder, const struct device *device)
{
    recorded(recorder, device)->loaded_at = device->restored_at;
}

void recorder_forget_stored(struct recorder *recorder)
{
    for (size_t i = 0; i < recorder->device_count; i++) {
        recorder->devices[i].is_dirty |= recorder->devices[i].digest.essential != 0;
    }
    recorder->has_essentials = true;
}

void recorder_copy_periods(struct recorder *recorder, struct rows *rows)
{
    hours_copy_periods(&recorder->hours, second_at(recorder, recorder->advanced_at), rows);
}

/* ---- Beginning and end ---- */

struct recorder *recorder_new(struct site *site)
{
    struct recorder *recorder = memory_new(sizeof *recorder);
    recorder->site = site;
    recorder->advanced_at = site->date_time_at;
    recorder->to_date = site->date_time.since_epoch - site->date_time_at;
    recorder->observer = observer_new(
        site, "storage", (struct observer_listener){.context = recorder, .event = on_event});
    return recorder;
}

void recorder_free(struct recorder *recorder)
{
    observer_free(recorder->observer);
    free(recorder->events.items);
    hours_free(&recorder->hours);
    free(recorder->devices);
    free(recorder);
}
