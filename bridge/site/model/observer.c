#include "observers.h"

#include <stdlib.h>
#include <string.h>

struct follower {
    struct follower *next;
    struct site *site;
    char *origin;
    struct follower_listener listener;
    uint64_t *taken; /* the revision of each device, by its index; 0 beyond `taken_count` */
    size_t taken_count;
    const struct device *turn; /* where follower_next() goes on, or NULL for the first */
    size_t holders;            /* its front end, and each of its commands that is under way */
};

bool follower_take(struct follower *follower, const struct device *device)
{
    if (device->index >= follower->taken_count) {
        size_t count = follower->site->device_count;
        follower->taken = memory_resize(follower->taken, count * sizeof *follower->taken);
        memset(follower->taken + follower->taken_count, 0,
               (count - follower->taken_count) * sizeof *follower->taken);
        follower->taken_count = count;
    }
    bool behind = follower->taken[device->index] != device->revision;
    follower->taken[device->index] = device->revision;
    return behind;
}

const struct device *follower_next(struct follower *follower)
{
    for (size_t i = 0; i < follower->site->device_count; i++) {
        const struct device *device = follower->turn ? follower->turn : follower->site->devices;
        follower->turn = device->next;
        if (follower_take(follower, device)) {
            return device;
        }
    }
    follower->turn = NULL;
    return NULL;
}

struct follower *follower_new(struct site *site, const char *origin,
                              struct follower_listener listener)
{
    struct follower *follower = memory_new(sizeof *follower);
    *follower = (struct follower){.next = site->followers,
                                  .site = site,
                                  .origin = memory_copy_string(origin),
                                  .listener = listener,
                                  .holders = 1};
    site->followers = follower;
    for (const struct device *device = site->devices; device; device = device->next) {
        if (device->forgotten) {
            follower_take(follower, device);
        }
    }
    return follower;
}

void follower_set_origin(struct follower *follower, const char *origin)
{
    free(follower->origin);
    follower->origin = memory_copy_string(origin);
}

bool follower_awaits_results(const struct follower *follower)
{
    return follower->holders > 1;
}

static void release(struct follower *follower)
{
    if (--follower->holders == 0) {
        free(follower->taken);
        free(follower->origin);
        free(follower);
    }
}

void follower_free(struct follower *follower)
{
    struct follower **link = &follower->site->followers;
    while (*link != follower) {
        link = &(*link)->next;
    }
    *link = follower->next;
    follower->listener = (struct follower_listener){0};
    release(follower);
}

void followers_tell_changed(const struct site *site)
{
    for (const struct follower *each = site->followers; each; each = each->next) {
        if (each->listener.changed) {
            each->listener.changed(each->listener.context);
        }
    }
}

void followers_tell_sampled(const struct site *site)
{
    for (const struct follower *each = site->followers; each; each = each->next) {
        if (each->listener.sampled) {
            each->listener.sampled(each->listener.context);
        }
    }
}

void followers_tell_frame(const struct site_chain *chain, const struct sicp_frame *frame, bool sent)
{
    for (const struct follower *each = chain->site->followers; each; each = each->next) {
        if (each->listener.frame) {
            each->listener.frame(each->listener.context, chain, frame, sent);
        }
    }
}

void followers_tell_scanned(const struct site_chain *chain)
{
    for (const struct follower *each = chain->site->followers; each; each = each->next) {
        if (each->listener.scanned) {
            each->listener.scanned(each->listener.context, chain);
        }
    }
}

void followers_tell_reloaded(const struct site *site)
{
    for (const struct follower *each = site->followers; each; each = each->next) {
        if (each->listener.reloaded) {
            each->listener.reloaded(each->listener.context);
        }
    }
}

struct site *follower_site(const struct follower *follower)
{
    return follower->site;
}

const char *follower_origin(const struct follower *follower)
{
    return follower->origin;
}

void follower_expect(struct follower *follower)
{
    follower->holders++;
}

void follower_deliver(struct follower *follower, const struct follower_result *result)
{
    if (follower->listener.result) {
        follower->listener.result(follower->listener.context, result);
    }
    release(follower);
}
