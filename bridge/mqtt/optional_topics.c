#include "optional_topics.h"

#include "site/payload.h"

#include <stdlib.h>

/* When a hundred displays fail one after another, the list would otherwise go out a hundred times.
 */
#define SHORTEST_PROBLEMS_PERIOD MILLISECONDS(500)

/* A flow acts on an event when it comes, so an old one is better left to the history. */
#define LONGEST_EVENT_WAIT SECONDS(60)
#define MAX_WAITING_EVENTS 10000

#define USAGE_CLEARED (-1)

struct queued_event {
    struct queued_event *next;
    usec_t queued_at;
    char *payload;
};

/* ---- Problems ---- */

static usec_t send_problems(struct optional_topics *topics, usec_t now)
{
    uint64_t revision = topics->site->problems_revision + 1;
    if (topics->problems_revision == revision ||
        !permissions_allow(&topics->permissions, topics->client, PERMISSION_PROBLEMS)) {
        return NEVER;
    }
    if (now < topics->problems_not_before) {
        return topics->problems_not_before;
    }
    char *payload = json_finish(payload_problems(topics->site));
    permissions_publish(&topics->permissions, topics->client, PERMISSION_PROBLEMS, "bridge",
                        payload);
    free(payload);
    topics->problems_revision = revision;
    topics->problems_not_before = now + SHORTEST_PROBLEMS_PERIOD;
    return NEVER;
}

/* ---- Events ---- */

static void drop_event(struct optional_topics *topics)
{
    struct queued_event *event = topics->events;
    topics->events = event->next;
    topics->event_count--;
    free(event->payload);
    free(event);
}

static void drop_old_events(struct optional_topics *topics, usec_t now)
{
    while (topics->events && (topics->event_count > MAX_WAITING_EVENTS ||
                              now - topics->events->queued_at > LONGEST_EVENT_WAIT)) {
        drop_event(topics);
    }
}

void optional_topics_add_event(struct optional_topics *topics, const struct change *change,
                               usec_t now)
{
    struct queued_event *event = memory_new(sizeof *event);
    *event =
        (struct queued_event){.queued_at = now, .payload = json_finish(change_to_json(change))};
    *(topics->events ? &topics->last_event->next : &topics->events) = event;
    topics->last_event = event;
    topics->event_count++;
    drop_old_events(topics, now);
}

void optional_topics_send_events(struct optional_topics *topics, usec_t now)
{
    drop_old_events(topics, now);
    while (topics->events &&
           permissions_allow(&topics->permissions, topics->client, PERMISSION_EVENT)) {
        permissions_publish(&topics->permissions, topics->client, PERMISSION_EVENT, "bridge",
                            topics->events->payload);
        drop_event(topics);
    }
}

/* ---- Usage ---- */

/* A number that changes with the device's payload, or 0 if the device has no such topic. */
static int64_t usage_of(const struct device *device)
{
    if (device->seconds_on < 0) {
        return 0;
    }
    return device->forgotten ? USAGE_CLEARED : 1 + device->seconds_on / PAYLOAD_USAGE_STEP;
}

static void send_usage(struct optional_topics *topics)
{
    const struct site *site = topics->site;
    if (topics->usage_revision == site->usage_revision + 1) {
        return;
    }
    topics->usage =
        memory_grow(topics->usage, &topics->usage_count, site->device_count, sizeof *topics->usage);
    for (const struct device *device = site->devices; device; device = device->next) {
        if (topics->usage[device->index] == usage_of(device)) {
            continue;
        }
        if (!permissions_allow(&topics->permissions, topics->client, PERMISSION_USAGE)) {
            return;
        }
        char *payload = device->forgotten ? NULL : json_finish(payload_usage(device));
        permissions_publish(&topics->permissions, topics->client, PERMISSION_USAGE, device->path,
                            payload ? payload : "");
        free(payload);
        topics->usage[device->index] = usage_of(device);
    }
    topics->usage_revision = site->usage_revision + 1;
}

/* ---- All three ---- */

usec_t optional_topics_update(struct optional_topics *topics, usec_t now)
{
    usec_t again_at = send_problems(topics, now);
    optional_topics_send_events(topics, now);
    send_usage(topics);
    return again_at;
}

void optional_topics_repeat(struct optional_topics *topics)
{
    free(topics->usage);
    topics->usage = NULL;
    topics->usage_count = 0;
    topics->usage_revision = topics->problems_revision = 0;
    topics->problems_not_before = 0;
}

void optional_topics_free(struct optional_topics *topics)
{
    while (topics->events) {
        drop_event(topics);
    }
    optional_topics_repeat(topics);
    topics->permissions = (struct permissions){0};
}
