/* The table of verbs, and the handlers that are too short for a file of their own. */
#include "verbs.h"

#include "change/settings.h"
#include "devices/device_list.h"
#include "devices/observers.h"
#include "memory/last_known.h"
#include "reload_request.h"
#include "set.h"
#include "site/device.h"

#include <string.h>

static enum chain_outcome refuse_target(const struct command *command)
{
    return target_refuse(command->site, &command->target, command->error);
}

static enum chain_outcome handle_set(const struct command *command)
{
    const struct target *target = &command->target;
    if (target->is_wildcard) {
        return set_on_wildcard(command, target->chain);
    }
    if (!target_display_at(target, 0)) {
        return refuse_target(command);
    }
    return target->device->group ? set_on_group(command, target->device->group)
                                 : set_on_display(command, target->device);
}

static enum chain_outcome handle_get(const struct command *command)
{
    const struct target *target = &command->target;
    if (!target->is_wildcard && !target_display_at(target, 0)) {
        return refuse_target(command);
    }
    for (size_t i = 0; target_display_at(target, i); i++) {
        const struct device *display = target_display_at(target, i);
        const struct sicp_model *model = device_model(display);
        for (size_t j = 0; j < model->property_count; j++) {
            const struct sicp_property *property = &model->properties[j];
            if (property->read && !target_is_many(target)) {
                result_add_detail(command->result, property->name);
            }
            if (property->read) {
                chain_read(display->chain->engine, display->id, property,
                           result_expect_work(command->result, 1));
            }
        }
    }
    return CHAIN_OK;
}

static enum chain_outcome handle_scan(const struct command *command)
{
    struct site_chain *chain = command->target.chain;
    if (!chain) {
        return refuse_target(command);
    }
    if (!chain_port_is_open(chain->engine)) {
        return CHAIN_UNAVAILABLE;
    }
    site_start_scan(chain);
    return CHAIN_OK;
}

static enum chain_outcome handle_forget(const struct command *command)
{
    struct device *device = command->target.device;
    if (!device) {
        return refuse_target(command);
    }
    bool only_found = device->kind == DEVICE_DISPLAY && !device->configured && !device->in_group;
    if (!device_is_gone(device) && (!only_found || device_is_online(device))) {
        error_set(command->error, "%s %s first, or it would come back at once", device->path,
                  only_found ? "still answers; unplug it"
                             : "must be taken out of the configuration");
        return CHAIN_INVALID;
    }
    if (device->chain) {
        chain_remove_display(device->chain->engine, device->id);
        settings_update(device, command->message->now);
    }
    observers_notify_event(command->site,
                           &(struct site_event){.kind = SITE_FORGOTTEN, .path = device->path});
    last_known_clear(device);
    device->last_model = NULL;
    device->forgotten = true;
    device->restored_at = 0;
    if (device->kind == DEVICE_DISPLAY && command->site->storage != SITE_STORAGE_IS_UNUSED) {
        device->seconds_on = 0; /* the broker may have a usage that this database never had */
    }
    command->site->usage_revision++;
    device_mark_changed(device);
    return CHAIN_OK;
}

static enum chain_outcome handle_reload(const struct command *command)
{
    return reload_requests_add(command->site, command->result, command->error) ? CHAIN_OK
                                                                               : CHAIN_INVALID;
}

static const struct verb verbs[] = {
    {"set", VERB_FOR_DISPLAYS, VERB_OPERATOR, .takes_settings = true, .handle = handle_set},
    {"get", VERB_FOR_DISPLAYS, VERB_OPERATOR, .handle = handle_get},
    {"forget", VERB_FOR_DISPLAYS | VERB_FOR_CHAIN, VERB_ADMIN, .handle = handle_forget},
    {"scan", VERB_FOR_CHAIN, VERB_ADMIN, .handle = handle_scan},
    {"reload", VERB_FOR_BRIDGE, VERB_ADMIN, .broker_may_deny = true, .handle = handle_reload},
};

/* ---- Verbs in topics ---- */

/* The verb for one of `targets` that `rest` begins with, or NULL. */
static const struct verb *find_verb(const char *rest, unsigned targets)
{
    size_t length = strcspn(rest, "/");
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        const struct verb *verb = &verbs[i];
        if ((verb->targets & targets) && text_equals_bytes(verb->name, rest, length) &&
            (!rest[length] || verb->takes_settings)) {
            return verb;
        }
    }
    return NULL;
}

/* `slash` is where the path would end in `topic`, or NULL. */
static struct verb_topic split_at(const char *topic, const char *slash, unsigned targets)
{
    struct verb_topic parts = {.verb = slash ? find_verb(slash + 1, targets) : NULL};
    if (parts.verb) {
        const char *next = strchr(slash + 1, '/');
        parts.property = next ? next + 1 : NULL;
        text_format(parts.path.text, sizeof parts.path.text, "%.*s", (int)(slash - topic), topic);
    }
    return parts;
}

struct verb_topic verb_parse_topic(const char *topic)
{
    const char *slash = strchr(topic, '/');
    bool is_bridge = slash && text_equals_bytes("bridge", topic, (size_t)(slash - topic));
    struct verb_topic parts =
        split_at(topic, slash, is_bridge ? VERB_FOR_BRIDGE | VERB_FOR_CHAIN : VERB_FOR_CHAIN);
    return parts.verb || !slash ? parts
                                : split_at(topic, strchr(slash + 1, '/'), VERB_FOR_DISPLAYS);
}

struct verb_filter verb_filter_at(size_t position)
{
    static const struct {
        enum verb_target target;
        const char *levels;
    } prefixes[] = {{VERB_FOR_DISPLAYS, "+/+"}, {VERB_FOR_CHAIN, "+"}, {VERB_FOR_BRIDGE, "bridge"}};
    struct verb_filter filter = {.verb = NULL};
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        for (size_t j = 0; j < COUNT_OF(prefixes); j++) {
            if ((verbs[i].targets & prefixes[j].target) && position-- == 0) {
                filter.verb = &verbs[i];
                text_format(filter.text, sizeof filter.text, "%s/%s%s", prefixes[j].levels,
                            verbs[i].name, verbs[i].takes_settings ? "/#" : "");
                return filter;
            }
        }
    }
    return filter;
}
