#include "observers.h"

#include <stdlib.h>

struct observer {
    struct observer *next;
    struct site *site;
    char *origin;
    struct observer_listener listener;
    uint64_t *taken; /* the revision of each device, by its index; 0 beyond `taken_count` */
    size_t taken_count;
    const struct device *turn; /* where observer_next() goes on, or NULL for the first */
    size_t holders;            /* its front end, and each of its commands that is under way */
};

bool observer_take(struct observer *observer, const struct device *device)
{
    observer->taken = memory_grow(observer->taken, &observer->taken_count,
                                  observer->site->device_count, sizeof *observer->taken);
    bool behind = observer->taken[device->index] != device->revision;
    observer->taken[device->index] = device->revision;
    return behind;
}

const struct device *observer_next(struct observer *observer)
{
    for (size_t i = 0; i < observer->site->device_count; i++) {
        const struct device *device = observer->turn ? observer->turn : observer->site->devices;
        observer->turn = device->next;
        if (observer_take(observer, device)) {
            return device;
        }
    }
    observer->turn = NULL;
    return NULL;
}

struct observer *observer_new(struct site *site, const char *origin,
                              struct observer_listener listener)
{
    struct observer *observer = memory_new(sizeof *observer);
    *observer = (struct observer){.next = site->observers,
                                  .site = site,
                                  .origin = memory_copy_string(origin),
                                  .listener = listener,
                                  .holders = 1};
    site->observers = observer;
    for (const struct device *device = site->devices; device; device = device->next) {
        if (device->forgotten) {
            observer_take(observer, device);
        }
    }
    return observer;
}

void observer_set_origin(struct observer *observer, const char *origin)
{
    free(observer->origin);
    observer->origin = memory_copy_string(origin);
}

bool observer_awaits_results(const struct observer *observer)
{
    return observer->holders > 1;
}

static void release(struct observer *observer)
{
    if (--observer->holders == 0) {
        free(observer->taken);
        free(observer->origin);
        free(observer);
    }
}

void observer_free(struct observer *observer)
{
    struct observer **link = &observer->site->observers;
    while (*link != observer) {
        link = &(*link)->next;
    }
    *link = observer->next;
    observer->listener = (struct observer_listener){0};
    release(observer);
}

void observers_notify_changed(const struct site *site)
{
    for (const struct observer *each = site->observers; each; each = each->next) {
        if (each->listener.changed && site->state == SITE_RUNNING) {
            each->listener.changed(each->listener.context);
        }
    }
}

void observers_notify_event(const struct site *site, const struct site_event *event)
{
    for (const struct observer *each = site->observers; each; each = each->next) {
        if (each->listener.event) {
            each->listener.event(each->listener.context, event);
        }
    }
}

void observers_report_change(const struct site *site, const struct change *change)
{
    observers_notify_event(
        site, &(struct site_event){.kind = SITE_CHANGE, .path = change->path, .change = change});
}

void observers_notify_sampled(const struct site *site)
{
    for (const struct observer *each = site->observers; each; each = each->next) {
        if (each->listener.sampled) {
            each->listener.sampled(each->listener.context);
        }
    }
}

void observers_notify_frame(const struct site_chain *chain, const struct sicp_frame *frame,
                            bool sent)
{
    for (const struct observer *each = chain->site->observers; each; each = each->next) {
        if (each->listener.frame) {
            each->listener.frame(each->listener.context, chain, frame, sent);
        }
    }
}

void observers_notify_scanned(const struct site_chain *chain)
{
    for (const struct observer *each = chain->site->observers; each; each = each->next) {
        if (each->listener.scanned && chain->site->state == SITE_RUNNING) {
            each->listener.scanned(each->listener.context, chain);
        }
    }
}

void observers_notify_reloaded(const struct site *site)
{
    for (const struct observer *each = site->observers; each; each = each->next) {
        if (each->listener.reloaded) {
            each->listener.reloaded(each->listener.context);
        }
    }
}

struct site *observer_site(const struct observer *observer)
{
    return observer->site;
}

const char *observer_origin(const struct observer *observer)
{
    return observer->origin;
}

void observer_expect(struct observer *observer)
{
    observer->holders++;
}

void observer_deliver(struct observer *observer, const struct observer_result *result)
{
    if (observer->listener.result) {
        observer->listener.result(observer->listener.context, result);
    }
    release(observer);
}
