#include "events.h"

#include <stdlib.h>
#include <string.h>

#define MAX_WAITING 8192 /* about 2 MB */

static struct event_value value_of(const cJSON *json)
{
    struct event_value value = {.type = EVENT_NULL};
    if (cJSON_IsNumber(json)) {
        value = (struct event_value){.type = EVENT_NUMBER, .number = json->valueint};
    } else if (cJSON_IsString(json)) {
        value.type = EVENT_TEXT;
        text_format(value.text, sizeof value.text, "%s", json->valuestring);
    }
    return value;
}

void events_add(struct events *events, const struct change *change)
{
    if (events->count == MAX_WAITING) {
        log_write(LOG_WARNING,
                  "the history misses events, because %d are already waiting for the "
                  "database or for the clock; see the bridge's problems",
                  MAX_WAITING);
        return;
    }
    if (events->count == events->capacity) {
        events->items = memory_grow(events->items, &events->capacity,
                                    events->count ? 2 * events->count : 8, sizeof *events->items);
    }
    struct event_row *row = &events->items[events->count++];
    *row = (struct event_row){.time = change->time.since_epoch,
                              .from = value_of(change->from),
                              .to = value_of(change->to),
                              .cause = change->cause};
    text_format(row->path, sizeof row->path, "%s", change->path);
    text_format(row->what, sizeof row->what, "%s", change->what);
}

void events_redate(struct events *events, usec_t jump)
{
    for (size_t i = 0; i < events->count; i++) {
        events->items[i].time += date_time_is_set(events->items[i].time) ? 0 : jump;
    }
}

bool events_are_due(const struct events *events)
{
    return events->in_batch < events->count &&
           date_time_is_set(events->items[events->in_batch].time);
}

void events_begin_batch(struct events *events, struct rows *rows)
{
    while (events_are_due(events)) {
        events->in_batch++;
    }
    rows->events = arena_new(&rows->arena, events->in_batch, sizeof *rows->events);
    for (rows->event_count = 0; rows->event_count < events->in_batch; rows->event_count++) {
        rows->events[rows->event_count] = events->items[rows->event_count];
    }
}

void events_end_batch(struct events *events, bool is_stored)
{
    size_t stored = is_stored ? events->in_batch : 0;
    events->in_batch = 0;
    events->count -= stored;
    if (events->count) {
        memmove(events->items, events->items + stored, events->count * sizeof *events->items);
    } else {
        free(events->items);
        *events = (struct events){0};
    }
}
