#include "diff.h"

#include <stdlib.h>
#include <string.h>

/* A display's status comes last, because "online" says that its other values are current. */
static const int leaf_order[TOPICS_LEAF_COUNT] = {
    TOPICS_GONE, TOPICS_USAGE, TOPIC_INFO, TOPIC_STATE, TOPIC_STATUS, TOPICS_PORT, TOPICS_SCAN};

struct sent_device {
    char *path; /* as last sent; a reload may reuse a forgotten device under another path */
    uint64_t hashes[TOPICS_LEAF_COUNT]; /* 0 for no value */
    unsigned info_revision; /* these two as of the last `info`, which is costly to make */
    unsigned reloads;
};

/* `event` is NULL if the topic has no value. */
static void append_if_changed(struct text *events, const char *path, const char *leaf,
                              const char *event, uint64_t *sent_hash)
{
    uint64_t hash = event ? text_hash(event) : 0;
    if (hash == *sent_hash) {
        return;
    }
    char *gone = event ? NULL : cache_format_event(path, leaf, NULL);
    event = event ? event : gone;
    text_append_bytes(events, event, strlen(event));
    *sent_hash = hash;
    free(gone);
}

static void diff_value(struct text *events, const char *path, const char *leaf, cJSON *payload,
                       uint64_t *sent_hash)
{
    char *event = payload ? cache_format_event(path, leaf, payload) : NULL;
    append_if_changed(events, path, leaf, event, sent_hash);
    free(event);
}

/* An abridged event hides a change of the properties, so the stored hash covers those too. */
static void diff_info(struct sse_diff *diff, const struct device *device, struct text *events,
                      uint64_t *sent_hash)
{
    const char *leaf = topics_leaf_name(TOPIC_INFO);
    const char *properties = diff->abridges ? cache_properties(diff->cache, device) : NULL;
    if (!properties) {
        diff->properties = 0;
        diff_value(events, device->path, leaf, cache_info(diff->cache, device), sent_hash);
        return;
    }
    char *abridged = cache_format_event(device->path, leaf,
                                        payload_info_around(device, cJSON_CreateString("same")));
    uint64_t properties_hash = text_hash(properties);
    uint64_t hash = text_hash(abridged) ^ properties_hash;
    if (hash != *sent_hash) {
        char *whole = properties_hash == diff->properties
                          ? NULL
                          : cache_format_event(device->path, leaf, cache_info(diff->cache, device));
        text_append(events, "%s", whole ? whole : abridged);
        free(whole);
        diff->properties = properties_hash;
        *sent_hash = hash;
    }
    free(abridged);
}

static void withdraw(struct sent_device *sent, struct text *events)
{
    for (int leaf = 0; leaf < TOPICS_LEAF_COUNT; leaf++) {
        diff_value(events, sent->path, topics_leaf_name(leaf), NULL, &sent->hashes[leaf]);
    }
    free(sent->path);
    sent->path = NULL;
}

void diff_device(struct sse_diff *diff, const struct device *device, struct text *events)
{
    diff->devices = memory_grow(diff->devices, &diff->device_count, device->site->device_count,
                                sizeof *diff->devices);
    struct sent_device *sent = &diff->devices[device->index];
    if (sent->path && (device->forgotten || strcmp(sent->path, device->path) != 0)) {
        withdraw(sent, events);
    }
    if (device->forgotten || !topics_are_known(device)) {
        return;
    }
    bool has_info = sent->path && sent->info_revision == device->info_revision &&
                    sent->reloads == diff->topics->reloads;
    sent->path = sent->path ? sent->path : memory_copy_string(device->path);
    sent->info_revision = device->info_revision;
    sent->reloads = diff->topics->reloads;
    for (size_t i = 0; i < COUNT_OF(leaf_order); i++) {
        int leaf = leaf_order[i];
        if (leaf == TOPIC_STATE) {
            append_if_changed(events, device->path, topics_leaf_name(leaf),
                              cache_state(diff->cache, device), &sent->hashes[leaf]);
        } else if (leaf != TOPIC_INFO) {
            diff_value(events, device->path, topics_leaf_name(leaf),
                       topics_device_value(diff->topics, device, leaf), &sent->hashes[leaf]);
        } else if (!has_info) {
            diff_info(diff, device, events, &sent->hashes[leaf]);
        }
    }
}

static void diff_problems(struct sse_diff *diff, struct text *events)
{
    const struct site *site = diff->topics->host->site;
    if (!diff->problems || diff->problems_revision != site->problems_revision) {
        diff->problems_revision = site->problems_revision;
        diff_value(events, "bridge", "problems", payload_problems(site), &diff->problems);
    }
}

void diff_bridge(struct sse_diff *diff, struct text *events)
{
    diff_value(events, "bridge", "info", topics_value(diff->topics, "bridge/info"), &diff->info);
    diff_value(events, "bridge", "broker", topics_value(diff->topics, "bridge/broker"),
               &diff->broker);
    diff_problems(diff, events);
}

void diff_mark_complete(struct sse_diff *diff, struct text *events)
{
    diff_problems(diff, events);
    diff_value(events, "bridge", "status", topics_value(diff->topics, "bridge/status"),
               &diff->status);
}

void diff_free(struct sse_diff *diff)
{
    for (size_t i = 0; i < diff->device_count; i++) {
        free(diff->devices[i].path);
    }
    free(diff->devices);
}
