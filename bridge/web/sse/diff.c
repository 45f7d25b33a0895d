#include "diff.h"

#include <stdlib.h>
#include <string.h>

struct told {
    char *path; /* under which it was told of; a reload may give a forgotten device another */
    uint64_t hashes[TREE_LEAF_COUNT]; /* 0 for no value */
    unsigned shape;                   /* these two as of its info, which is costly to make */
    unsigned reloads;
};

/* `event` is NULL if the topic has no value. */
static void tell_event(struct text *events, const char *path, const char *leaf, const char *event,
                       uint64_t *told_hash)
{
    uint64_t hash = event ? text_hash(event) : 0;
    if (hash == *told_hash) {
        return;
    }
    char *gone = event ? NULL : events_make(path, leaf, NULL);
    event = event ? event : gone;
    text_append_bytes(events, event, strlen(event));
    *told_hash = hash;
    free(gone);
}

static void tell(struct text *events, const char *path, const char *leaf, cJSON *payload,
                 uint64_t *told_hash)
{
    char *event = payload ? events_make(path, leaf, payload) : NULL;
    tell_event(events, path, leaf, event, told_hash);
    free(event);
}

static struct told *told_of(struct news *news, const struct device *device)
{
    if (device->index >= news->device_count) {
        size_t count = device->site->device_count;
        news->devices = memory_resize(news->devices, count * sizeof *news->devices);
        memset(news->devices + news->device_count, 0,
               (count - news->device_count) * sizeof *news->devices);
        news->device_count = count;
    }
    return &news->devices[device->index];
}

/* An abridged event says nothing of what has changed, so the hash that is kept is of both parts. */
static void tell_info(struct news *news, const struct device *device, struct text *events,
                      uint64_t *told_hash)
{
    const char *leaf = tree_leaf_name(TOPIC_INFO);
    const char *properties = news->abridges ? events_properties(news->stock, device) : NULL;
    if (!properties) {
        news->properties = 0;
        tell(events, device->path, leaf, events_info(news->stock, device), told_hash);
        return;
    }
    char *abridged =
        events_make(device->path, leaf, payload_info_around(device, cJSON_CreateString("same")));
    uint64_t properties_hash = text_hash(properties);
    uint64_t hash = text_hash(abridged) ^ properties_hash;
    if (hash != *told_hash) {
        char *whole = properties_hash == news->properties
                          ? NULL
                          : events_make(device->path, leaf, events_info(news->stock, device));
        text_append(events, "%s", whole ? whole : abridged);
        free(whole);
        news->properties = properties_hash;
        *told_hash = hash;
    }
    free(abridged);
}

static void withdraw(struct told *told, struct text *events)
{
    for (int leaf = 0; leaf < TREE_LEAF_COUNT; leaf++) {
        tell(events, told->path, tree_leaf_name(leaf), NULL, &told->hashes[leaf]);
    }
    free(told->path);
    told->path = NULL;
}

void news_of_device(struct news *news, const struct device *device, struct text *events)
{
    struct told *told = told_of(news, device);
    if (told->path && (device->forgotten || strcmp(told->path, device->path) != 0)) {
        withdraw(told, events);
    }
    if (device->forgotten || !tree_can_tell(device)) {
        return;
    }
    bool has_info =
        told->path && told->shape == device->info_revision && told->reloads == news->tree->reloads;
    told->path = told->path ? told->path : memory_copy_string(device->path);
    told->shape = device->info_revision;
    told->reloads = news->tree->reloads;
    for (int leaf = 0; leaf < TREE_LEAF_COUNT; leaf++) {
        if (leaf == TOPIC_STATE) {
            tell_event(events, device->path, tree_leaf_name(leaf),
                       events_state(news->stock, device), &told->hashes[leaf]);
        } else if (leaf != TOPIC_INFO) {
            tell(events, device->path, tree_leaf_name(leaf),
                 tree_device_value(news->tree, device, leaf), &told->hashes[leaf]);
        } else if (!has_info) {
            tell_info(news, device, events, &told->hashes[leaf]);
        }
    }
}

void news_of_bridge(struct news *news, struct text *events)
{
    tell(events, "bridge", "info", tree_value(news->tree, "bridge/info"), &news->info);
    tell(events, "bridge", "broker", tree_value(news->tree, "bridge/broker"), &news->broker);
}

void news_complete(struct news *news, struct text *events)
{
    tell(events, "bridge", "status", tree_value(news->tree, "bridge/status"), &news->status);
}

void news_free(struct news *news)
{
    for (size_t i = 0; i < news->device_count; i++) {
        free(news->devices[i].path);
    }
    free(news->devices);
}
