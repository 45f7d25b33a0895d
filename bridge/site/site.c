#include "site/site.h"

#include "site/group.h"
#include "site/ticket.h"

#include <stdlib.h>
#include <string.h>

struct site_chain *site_find_chain(const struct site *site, const char *name)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        if (strcmp(site->config->chains[i].name, name) == 0) {
            return &site->chains[i];
        }
    }
    return NULL;
}

struct device *site_find(const struct site *site, const char *path)
{
    FOR_EACH_DEVICE (device, site) {
        if (strcmp(device->path, path) == 0) {
            return device;
        }
    }
    return NULL;
}

struct device *site_add(struct site *site, enum device_kind kind, const char *path)
{
    struct device *device = memory_new(sizeof *device);
    *device = (struct device){.site = site, .kind = kind, .path = memory_copy_string(path)};
    *site->end = device;
    site->end = &device->next;
    site->device_count++;
    return device;
}

static void free_device(struct device *device)
{
    group_free(device->group);
    cJSON_Delete(device->retained.info);
    free(device->retained.entities);
    free(device->retained.state);
    free(device->path);
    free(device);
}

void site_remove(struct device *device)
{
    struct site *site = device->site;
    struct device **link = &site->devices;
    while (*link != device) {
        link = &(*link)->next;
    }
    *link = device->next;
    site->end = device->next ? site->end : link;
    site->device_count--;
    site->awaited = site->awaited == device ? NULL : site->awaited;
    if (device->chain && device->kind == DEVICE_DISPLAY) {
        device->chain->displays[device->id] = NULL;
    }
    free_device(device);
}

void site_touch(struct device *device)
{
    struct site *site = device->site;
    device->changed = true;
    for (size_t i = 0; device->in_group && i < site->config->group_count; i++) {
        site->groups[i]->changed = true;
    }
    if (site->listener.changed) {
        site->listener.changed(site->listener.context);
    }
}

struct device *site_display(struct site_chain *chain, int id)
{
    if (!chain->displays[id]) {
        struct device *device =
            site_add(chain->site, DEVICE_DISPLAY, site_display_path(chain->config->name, id).text);
        device->chain = chain;
        device->id = id;
        device->configured = config_find_display(chain->config, id);
        chain->displays[id] = device;
    }
    return chain->displays[id];
}

struct site_path site_display_path(const char *chain, int id)
{
    struct site_path path;
    text_format(path.text, sizeof path.text, "%s/%03d", chain, id);
    return path;
}

static void on_changed(void *context, int id)
{
    struct site_chain *chain = context;
    struct device *device = site_display(chain, id);
    const struct sicp_model *model = chain_view(chain->engine, id).model;
    if (model != device->last_model) {
        device->retained.state_outdated |= device->retained.announced;
        device->last_model = model;
        device->forgotten = false;
        device->shape++;
        chain->site->reshapes++;
    }
    site_touch(device);
}

static void on_completed(void *context, const struct chain_completion *completion)
{
    const struct site_chain *chain = context;
    ticket_complete(completion->token, chain->config->name, completion);
}

static void on_notice(void *context, enum log_level level, int id, const char *message)
{
    const char *name = ((const struct site_chain *)context)->config->name;
    log_write(level, "%s: %s", id ? site_display_path(name, id).text : name, message);
}

static void start_chain(struct site *site, struct site_chain *chain,
                        const struct config_chain *config, usec_t now)
{
    *chain =
        (struct site_chain){.site = site, .config = config, .sampled_at = now, .reply_time = -1};
    chain->device = site_add(site, DEVICE_CHAIN, config->name);
    chain->device->chain = chain;
    chain->engine = chain_new(&config->settings, (struct chain_listener){.context = chain,
                                                                         .changed = on_changed,
                                                                         .completed = on_completed,
                                                                         .notice = on_notice});
    if (!config->display_count) {
        struct sicp_ids all = sicp_ids_all();
        chain_scan(chain->engine, &all, true);
    }
}

static void add_displays(struct site *site)
{
    const struct config *config = site->config;
    for (size_t i = 0; i < config->chain_count; i++) {
        for (size_t j = 0; j < config->chains[i].display_count; j++) {
            const struct config_display *display = &config->chains[i].displays[j];
            chain_add_display(site->chains[i].engine, display->id, display->model);
        }
    }
    /* On a scanned chain, a group's members are expected, and so exist before they are found. */
    for (size_t i = 0; i < config->group_count; i++) {
        for (size_t j = 0; j < config->groups[i].member_count; j++) {
            const struct config_member *member = &config->groups[i].members[j];
            struct site_chain *chain = &site->chains[member->chain];
            chain_add_display(chain->engine, member->id, chain->config->settings.model);
            site_display(chain, member->id)->in_group = true;
        }
    }
}

struct site *site_new(const struct config *config, usec_t now)
{
    struct site *site = memory_new(sizeof *site);
    site->config = config;
    site->end = &site->devices;
    site->chains = memory_new(config->chain_count * sizeof *site->chains);
    site->groups = memory_new(config->group_count * sizeof(struct device *));
    for (size_t i = 0; i < config->chain_count; i++) {
        start_chain(site, &site->chains[i], &config->chains[i], now);
    }
    for (size_t i = 0; i < config->group_count; i++) {
        struct site_path path;
        text_format(path.text, sizeof path.text, "group/%s", config->groups[i].name);
        site->groups[i] = site_add(site, DEVICE_GROUP, path.text);
        site->groups[i]->group = group_new(site->groups[i], &config->groups[i]);
    }
    add_displays(site);
    return site;
}

void site_free(struct site *site)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        chain_free(site->chains[i].engine);
    }
    for (struct device *device = site->devices, *next = NULL; device; device = next) {
        next = device->next;
        free_device(device);
    }
    free(site->groups);
    free(site->chains);
    free(site);
}

void site_port_changed(struct site_chain *chain)
{
    chain->port_tried = true;
    FOR_EACH_DEVICE (device, chain->site) {
        if (device->chain == chain) {
            site_touch(device);
        }
    }
}

void site_sample(struct site_chain *chain, usec_t now)
{
    struct chain_stats stats = chain_stats(chain->engine);
    double replies = (double)(stats.replies - chain->sampled.replies);
    double load = 100.0 * (double)(stats.line_time - chain->sampled.line_time) /
                  (double)usec_max(now - chain->sampled_at, 1);
    chain->line_load = load > 100 ? 100 : load;
    chain->reply_time =
        replies > 0 ? (double)(stats.reply_time - chain->sampled.reply_time) / 1e3 / replies : -1;
    chain->sampled = stats;
    chain->sampled_at = now;
}
