#include "site/site.h"

#include "followers.h"
#include "group.h"
#include "reloads.h"
#include "roster.h"
#include "ticket.h"

#include <stdlib.h>

static void rebuild_groups_of(const struct device *display)
{
    const struct site *site = display->site;
    for (size_t i = 0; display->in_group && i < site->config->group_count; i++) {
        struct device *device = site->groups[i];
        if (device->group && group_has(device->group, display)) {
            group_rebuild(device->group);
            device->shape++;
        }
    }
}

static void on_changed(void *context, int id)
{
    struct site_chain *chain = context;
    struct device *device = roster_display(chain, id);
    const struct sicp_model *model = chain_view(chain->engine, id).model;
    if (model != device->last_model) {
        device->last_model = model;
        device->forgotten = false;
        device->shape++;
        rebuild_groups_of(device);
    }
    roster_touch(device);
}

static void on_completed(void *context, const struct chain_completion *completion)
{
    const struct site_chain *chain = context;
    /* A group's phase counts the members that wait for their turn, and this one no longer does. */
    if (completion->id && completion->outcome != CHAIN_OK &&
        chain->displays[completion->id]->in_group) {
        roster_touch(chain->displays[completion->id]);
    }
    ticket_complete(completion->token, chain->config->name, completion);
}

/* A scan moves on with its frames, and ends with a notice. */
static void follow_scan(struct site_chain *chain)
{
    if (chain->scan_progress < 100) {
        roster_note_scan(chain);
    }
}

static void on_notice(void *context, enum log_level level, int id, const char *message)
{
    struct site_chain *chain = context;
    const char *name = chain->config->name;
    log_write(level, "%s: %s", id ? roster_display_path(name, id).text : name, message);
    follow_scan(chain);
}

static void on_frame(void *context, const struct sicp_frame *frame, bool sent)
{
    struct site_chain *chain = context;
    followers_tell_frame(chain, frame, sent);
    follow_scan(chain);
}

static void start_chain(struct site *site, struct site_chain *chain,
                        const struct config_chain *config, usec_t now)
{
    *chain = (struct site_chain){
        .site = site, .config = config, .scan_progress = 100, .sampled_at = now, .reply_time = -1};
    chain->device = roster_add(site, DEVICE_CHAIN, config->name);
    chain->device->chain = chain;
    chain->engine = chain_new(&config->settings, (struct chain_listener){.context = chain,
                                                                         .changed = on_changed,
                                                                         .completed = on_completed,
                                                                         .notice = on_notice,
                                                                         .frame = on_frame});
    if (!config->display_count) {
        roster_scan(chain);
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
            roster_display(chain, member->id)->in_group = true;
        }
    }
}

struct site *site_new(const struct config *config, usec_t now)
{
    struct site *site = memory_new(sizeof *site);
    site->config = config;
    site->end = &site->devices;
    site->reloads = reloads_new();
    site->chains = memory_new(config->chain_count * sizeof *site->chains);
    site->groups = memory_new(config->group_count * sizeof(struct device *));
    for (size_t i = 0; i < config->chain_count; i++) {
        start_chain(site, &site->chains[i], &config->chains[i], now);
    }
    for (size_t i = 0; i < config->group_count; i++) {
        struct site_path path;
        text_format(path.text, sizeof path.text, "group/%s", config->groups[i].name);
        site->groups[i] = roster_add(site, DEVICE_GROUP, path.text);
    }
    add_displays(site);
    for (size_t i = 0; i < config->group_count; i++) {
        site->groups[i]->group = group_new(site, &config->groups[i]);
    }
    return site;
}

void site_free(struct site *site)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        chain_free(site->chains[i].engine);
    }
    for (struct device *device = site->devices, *next = NULL; device; device = next) {
        next = device->next;
        group_free(device->group);
        free(device->path);
        free(device);
    }
    reloads_free(site->reloads);
    free(site->groups);
    free(site->chains);
    free(site);
}

void site_port_changed(struct site_chain *chain)
{
    chain->port_tried = true;
    FOR_EACH_DEVICE (device, chain->site) {
        if (device->chain == chain) {
            roster_touch(device);
        }
    }
}

void site_tell_time(struct site *site, int time_of_day, usec_t now)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        if (site->config->chains[i].sync_clock) {
            chain_keep_clocks(site->chains[i].engine, time_of_day, now);
        }
    }
}

static void sample(struct site_chain *chain, usec_t now)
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

void site_sample(struct site *site, usec_t now)
{
    for (size_t i = 0; i < site->config->chain_count; i++) {
        sample(&site->chains[i], now);
    }
    followers_tell_sampled(site);
}
